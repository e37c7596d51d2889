// Package ledger is the cluster's log and its object store, in JetStream. It knows only bytes.
//
// It has no consumer, since making one needs a second election after a failure. The stream's leader
// repeats each entry to all who listen, and a reader asks for those that it has missed.
package ledger

import (
	"context"
	"crypto/rand"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	streamName = "PLAT_LOG"
	// An entry's subject is logPrefix, the cluster's id and its topic. It is repeated under feedPrefix.
	// So a node can neither write to another cluster's log nor hear it.
	logPrefix  = "plat.log."
	feedPrefix = "plat.feed."

	// duplicateWindow is how long JetStream remembers an id. It must outlast every retry.
	duplicateWindow = 2 * time.Minute
	// attemptTime is how long one request may take before it is made again.
	attemptTime = 2 * time.Second
	retryPause  = 50 * time.Millisecond
	// heardFor is how long a replica may be silent and still count towards a majority.
	heardFor = 3 * time.Second
)

// The errors that callers act on.
var (
	ErrNoLog    = errors.New("there is no log")
	ErrForeign  = errors.New("the log is another cluster's")
	ErrNotFound = errors.New("it is not in the log")
	ErrConflict = errors.New("another entry came first")
	// ErrNotTaken marks an append that is sure not to be in the log.
	ErrNotTaken = errors.New("no leader took it")
)

// Ledger is safe for concurrent use.
type Ledger struct {
	// Cluster is the id that the log was given when it was made.
	Cluster string

	conn          *nats.Conn
	js            jetstream.JetStream
	stream, store jetstream.Stream
}

// Entry is one message of the log. Indexes rise by one, from 1.
type Entry struct {
	Index uint64
	Data  []byte
}

// Open finds the log or, unless replicas is 0, creates it with that many copies.
func Open(ctx context.Context, conn *nats.Conn, replicas int) (*Ledger, error) {
	ctx, cancel := context.WithTimeout(ctx, attemptTime)
	defer cancel()
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	l := &Ledger{conn: conn, js: js}
	l.store, err = openStream(ctx, js, jetstream.StreamConfig{
		Name:        storeName,
		Subjects:    []string{storePrefix + ">"},
		Replicas:    replicas,
		Duplicates:  duplicateWindow,
		AllowDirect: true,
	})
	if err != nil {
		return nil, err
	}
	subjects := rand.Text() + ".>"
	l.stream, err = openStream(ctx, js, jetstream.StreamConfig{
		Name:       streamName,
		Subjects:   []string{logPrefix + subjects},
		Replicas:   replicas,
		Duplicates: duplicateWindow,
		DenyDelete: true,
		RePublish:  &jetstream.RePublish{Source: logPrefix + subjects, Destination: feedPrefix + subjects},
	})
	if err != nil {
		return nil, err
	}
	l.Cluster = clusterOf(l.stream)
	return l, nil
}

func openStream(ctx context.Context, js jetstream.JetStream, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := js.Stream(ctx, config.Name)
	switch {
	case !errors.Is(err, jetstream.ErrStreamNotFound):
		return stream, err
	case config.Replicas == 0:
		return nil, ErrNoLog
	}
	return js.CreateStream(ctx, config)
}

func clusterOf(log jetstream.Stream) string {
	subjects := strings.Join(log.CachedInfo().Config.Subjects, " ")
	return strings.TrimSuffix(strings.TrimPrefix(subjects, logPrefix), ".>")
}

func (l *Ledger) subject(topic string) string { return logPrefix + l.Cluster + "." + topic }

// MaxBytes is the size up to which an entry can be appended.
func (l *Ledger) MaxBytes() int { return int(min(l.conn.MaxPayload(), 1<<20) / 2) }

// A Condition makes an append fail with ErrConflict unless it holds.
type Condition = jetstream.PublishOpt

// After requires that the log ends at that index.
func After(index uint64) Condition { return jetstream.WithExpectLastSequence(index) }

// AfterInTopic requires that the topic's last entry has that index.
func AfterInTopic(index uint64) Condition { return jetstream.WithExpectLastSequencePerSubject(index) }

// Append returns an entry's index once a majority has synced it. It tries until the
// context ends, which must be within the duplicate window; the id keeps a second copy out.
func (l *Ledger) Append(ctx context.Context, topic, id string, data []byte, conditions ...Condition) (uint64, error) {
	return l.publish(ctx, l.subject(topic), id, data, conditions...)
}

func (l *Ledger) publish(ctx context.Context, subject, id string, data []byte, conditions ...Condition) (uint64, error) {
	options := append([]jetstream.PublishOpt{jetstream.WithMsgID(id), jetstream.WithRetryAttempts(0)}, conditions...)
	mayBeTaken := false
	for ctx.Err() == nil {
		attempt, cancel := context.WithTimeout(ctx, attemptTime)
		ack, err := l.js.Publish(attempt, subject, data, options...)
		cancel()
		if err == nil {
			return ack.Sequence, nil
		}
		refusal, ok := errors.AsType[*jetstream.APIError](err)
		if ok && refusal.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence {
			return 0, ErrConflict
		}
		unsent := errors.Is(err, jetstream.ErrNoStreamResponse) || errors.Is(err, nats.ErrReconnectBufExceeded)
		mayBeTaken = mayBeTaken || !unsent
		time.Sleep(retryPause)
	}
	if mayBeTaken {
		return 0, errors.New("no majority answered in time")
	}
	return 0, ErrNotTaken
}

// Listen hands over entries as they are committed, until the connection closes. Any may be missed, or come twice.
func (l *Ledger) Listen(hear func(Entry)) error {
	_, err := l.conn.Subscribe(feedPrefix+l.Cluster+".>", func(m *nats.Msg) {
		if index, err := strconv.ParseUint(m.Header.Get(jetstream.SequenceHeader), 10, 64); err == nil {
			hear(Entry{Index: index, Data: m.Data})
		}
	})
	return err
}

// Get asks the leader for an entry.
func (l *Ledger) Get(ctx context.Context, index uint64) (Entry, error) {
	ctx, cancel := context.WithTimeout(ctx, attemptTime)
	defer cancel()
	return l.entryOf(l.stream.GetMsg(ctx, index))
}

// Last asks the leader for a topic's last entry.
func (l *Ledger) Last(ctx context.Context, topic string) (Entry, error) {
	ctx, cancel := context.WithTimeout(ctx, attemptTime)
	defer cancel()
	return l.entryOf(l.stream.GetLastMsgForSubject(ctx, l.subject(topic)))
}

func (l *Ledger) entryOf(m *jetstream.RawStreamMsg, err error) (Entry, error) {
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return Entry{}, ErrNotFound
	}
	if err != nil {
		return Entry{}, err
	}
	if !strings.HasPrefix(m.Subject, l.subject("")) {
		return Entry{}, ErrForeign
	}
	return Entry{Index: m.Sequence, Data: m.Data}, nil
}

// Info is the log as its leader sees it.
type Info struct {
	First, Last uint64
	Bytes       uint64
	// Leader names a NATS server.
	Leader string
	// Majority is set if the leader has just heard from one.
	Majority bool
	// Current lists the servers whose copy is up to date.
	Current []string
}

// Info asks the leader.
func (l *Ledger) Info(ctx context.Context) (Info, error) {
	ctx, cancel := context.WithTimeout(ctx, attemptTime)
	defer cancel()
	// A handle's own Info changes the handle, and so cannot be shared.
	stream, err := l.js.Stream(ctx, streamName)
	if err != nil {
		return Info{}, err
	}
	if clusterOf(stream) != l.Cluster {
		return Info{}, ErrForeign
	}
	about := stream.CachedInfo()
	info := Info{First: about.State.FirstSeq, Last: about.State.LastSeq, Bytes: about.State.Bytes, Majority: true}
	if about.Cluster == nil || about.Config.Replicas <= 1 {
		return info, nil
	}
	if about.Cluster.Leader == "" {
		return Info{}, errors.New("the log has no leader")
	}
	info.Leader = about.Cluster.Leader
	info.Current = []string{info.Leader}
	heard := 1
	for _, replica := range about.Cluster.Replicas {
		if replica.Offline || replica.Active == 0 || replica.Active > heardFor {
			continue
		}
		heard++
		if replica.Current {
			info.Current = append(info.Current, replica.Name)
		}
	}
	info.Majority = 2*heard > about.Config.Replicas
	return info, nil
}

// Trim removes the entries up to an index.
func (l *Ledger) Trim(ctx context.Context, index uint64) error {
	return l.stream.Purge(ctx, jetstream.WithPurgeSequence(index+1))
}
