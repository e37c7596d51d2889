package cluster

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"plat/features/internal/cluster/ledger"
	"plat/features/internal/layer"
)

// base is where a node can start: a state of the data, and its place in the log. The log's first entry is
// one, with no data, and a trim never removes the latest.
type base struct {
	// Backup names the object with the data, which is Bytes long, or is empty if there is none.
	Backup   string `json:"backup,omitempty"`
	Bytes    int64  `json:"bytes,omitempty"`
	Sequence uint64 `json:"sequence"`
	Place    uint64 `json:"place"`
	// Seed is the folder that the cluster was started from, if any.
	Seed seed `json:"seed,omitzero"`

	// index is that of its own entry.
	index uint64
}

// seed identifies a lone server's data, which stands for the log up to Place.
type seed struct {
	Sequence uint64 `json:"sequence"`
	Digest   string `json:"digest"`
	Place    uint64 `json:"place"`
}

const firstIndex = 1

// backupPrefix starts the name of a base's object. The index of the base that it is to follow comes next.
const backupPrefix = "base-"

// supersedes reports whether an object is the backup of an earlier base, or of one that can no longer be published.
func (b *base) supersedes(object string) bool {
	rest, isBackup := strings.CutPrefix(object, backupPrefix)
	digits, _, _ := strings.Cut(rest, "-")
	follows, err := strconv.ParseUint(digits, 10, 64)
	return isBackup && err == nil && follows < b.index && object != b.Backup
}

func (b *base) mark() layer.Mark { return layer.Mark{Sequence: b.Sequence, Place: b.Place} }

// covers returns the index of the last entry that the base makes needless.
func (b *base) covers() uint64 {
	return min(nextIndex(b.Place), b.index) - 1
}

// nextIndex returns that of the first entry that may have changes past a place.
func nextIndex(place uint64) uint64 { return (place + 1) >> placeBits }

func decodeBase(m message) (b base, err error) {
	if json.Unmarshal(m.body, &b) != nil {
		return b, errMalformed
	}
	return b, nil
}

func latestBase(ctx context.Context, l *ledger.Ledger) (base, error) {
	entry, err := l.Last(ctx, baseTopic)
	if err != nil {
		return base{}, err
	}
	m, err := decodeMessage(entry.Data)
	if err != nil {
		return base{}, err
	}
	b, err := decodeBase(m)
	b.index = entry.Index
	return b, err
}

func (b *base) publish(ctx context.Context, l *ledger.Ledger, condition ledger.Condition) error {
	ctx, cancel := context.WithTimeout(ctx, writeTime)
	defer cancel()
	m := message{kind: baseKind, id: newID()}
	m.body, _ = json.Marshal(b) // It has only text and integers.
	_, err := l.Append(ctx, m.topic(), m.id, m.encode(), condition)
	return err
}

// backUp puts the present state into the object store, and returns the base that is to follow the latest.
func (n *Node) backUp(ctx context.Context, l *ledger.Ledger, latest *base) (*base, error) {
	backup := n.newBody(0)
	defer backup.close()
	state := n.committer.Acquire()
	layers, err := state.Layers()
	if err == nil {
		err = layer.Backup(ctx, backup, layers, state.Sequence())
	}
	state.Release()
	if err != nil {
		return nil, err
	}
	next := &base{Bytes: backup.Reader().Size(), Sequence: state.Sequence(), Place: state.Mark().Place, Seed: latest.Seed}
	next.Backup, err = l.Upload(ctx, fmt.Sprint(backupPrefix, latest.index, "-"), backup.Reader())
	return next, err
}
