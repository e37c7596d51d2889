// Package cluster puts a replicated log in front of the write path, and is the only user of NATS.
//
// A node appends its writes to the log (publish.go). Every node applies every entry in order (follow.go),
// and the writer's node answers once it has applied its own. Now and then one node puts a backup into the
// object store, and trims the log up to it (trim.go). Reads never come here.
package cluster

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"plat/features/internal/cluster/ledger"
	"plat/features/internal/commit"
)

const (
	// writeTime is how long a write waits for a majority. JetStream elects a leader in 4 to 9 seconds.
	writeTime = 9500 * time.Millisecond
	retryTime = 250 * time.Millisecond
)

// Node is one member of a cluster. It is safe for concurrent use.
type Node struct {
	config    Config
	committer *commit.Committer
	perform   Performer
	log       *slog.Logger

	// joined is set once the folder is known to be this cluster's.
	joined atomic.Pointer[ledger.Ledger]
	// queue has the edits that wait to be published.
	queue   chan *write
	pending pendingWrites
	inbox   inbox
	view    view

	// refused gets the reason if the node can never join.
	refused chan error
	stop    context.CancelFunc
	stopped <-chan struct{}
	running sync.WaitGroup
}

// Performer carries out a task from the log. Any intake that comes with it is in rows.
type Performer func(ctx context.Context, task Task, rows io.Reader) (commit.Outcome, error)

// Start returns at once, and joins in the background. From now on, only the node may write through the committer.
func Start(config Config, committer *commit.Committer, perform Performer) (*Node, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	member, err := readMembership(config.Dir, markOf(committer))
	if err != nil {
		return nil, err
	}
	if err := member.checkPeers(&config); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	n := &Node{
		config:    config,
		committer: committer,
		perform:   perform,
		log:       config.Logger,
		queue:     make(chan *write, maxEdits),
		inbox:     inbox{entries: map[uint64][]byte{}, arrived: make(chan struct{}, 1)},
		view:      view{name: config.name(), cluster: member.Cluster, problem: "it is starting", others: map[string]heard{}},
		refused:   make(chan error, 1),
		stop:      stop,
		stopped:   ctx.Done(),
	}
	n.running.Go(func() {
		err := n.run(ctx, member)
		if errors.Is(err, errOtherData) {
			err = errors.Join(err, Leave(config.Dir)) // It has begun to copy that cluster's log.
		}
		if ctx.Err() == nil {
			n.view.setProblem(err.Error())
			n.refused <- err
		}
	})
	return n, nil
}

// run returns when the context ends, or with the reason why the node cannot be a member.
func (n *Node) run(ctx context.Context, member membership) error {
	if err := n.meetPeers(ctx, member); err != nil {
		return err
	}
	b, err := n.connect(ctx)
	if err != nil {
		return err
	}
	defer b.Close()
	ctx, stop := context.WithCancel(ctx)
	var loops sync.WaitGroup
	defer loops.Wait()
	defer stop()
	loops.Go(func() { n.gossip(ctx, b) })
	place, err := n.join(ctx, b, member)
	if err != nil {
		return err
	}
	loops.Go(func() { n.publishEdits(ctx) })
	loops.Go(func() { (&trimmer{Node: n}).run(ctx) })
	loops.Go(func() { (&follower{Node: n, place: place}).run(ctx) })
	return n.watchLog(ctx, b)
}

// Refused gets an error if the node finds that it can never join.
func (n *Node) Refused() <-chan error { return n.refused }

// Close stops the node.
func (n *Node) Close() {
	n.stop()
	n.running.Wait()
}

// ledger is nil until the node has joined.
func (n *Node) ledger() *ledger.Ledger { return n.joined.Load() }

// pause waits a while, and reports false if the context has ended.
func pause(ctx context.Context, while time.Duration) bool {
	select {
	case <-time.After(while):
		return true
	case <-ctx.Done():
		return false
	}
}
