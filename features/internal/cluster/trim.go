package cluster

import (
	"cmp"
	"context"
	"errors"
	"time"

	"plat/features/internal/cluster/ledger"
	"plat/internal/serving/defaults"
)

const (
	trimInterval = 2 * time.Second
	// trimDelay lets nodes that are a little behind catch up from the log. It also outlasts a write's
	// retries, since a server that restarts remembers only the ids of the entries that it still has.
	trimDelay = writeTime + time.Second
	// abandonedAfter is how long an object that no entry names must stay as it is to be taken for a leftover.
	abandonedAfter = 10 * time.Minute
)

// trimmer keeps the log and the object store in proportion to the data. Any
// of its steps may be cut off or repeated, or be taken by two nodes at once.
type trimmer struct {
	*Node
	// Ages are by this node's own clock. It first saw the base with index baseIndex at baseSeen.
	baseIndex uint64
	baseSeen  time.Time
	objects   map[string]sighting
}

// sighting is what is known of an object.
type sighting struct {
	// It has had that size since then.
	bytes int64
	since time.Time
	// index is that of the entry that names it, or 0.
	index uint64
}

func (t *trimmer) run(ctx context.Context) {
	for pause(ctx, trimInterval) {
		if !t.isFirstReady() {
			continue
		}
		if err := t.step(ctx); err != nil && ctx.Err() == nil {
			t.log.Info("cannot trim the log yet", "error", err)
		}
	}
}

func (t *trimmer) step(ctx context.Context) error {
	l := t.ledger()
	info := t.view.logInfo()
	latest, err := latestBase(ctx, l)
	if err != nil {
		return err
	}
	if latest.index != t.baseIndex {
		t.baseIndex = latest.index
		t.baseSeen = time.Now()
	}
	untrimmed := info.First <= latest.covers()
	if untrimmed && time.Since(t.baseSeen) < trimDelay {
		return nil
	}
	if untrimmed {
		t.log.Info("trimming the log", "sequence", latest.Sequence)
	}
	// The objects go first, since it is by their entries that they are known to be needless.
	kept, err := t.sweep(ctx, &latest)
	if err != nil {
		return err
	}
	if untrimmed {
		return l.Trim(ctx, latest.covers())
	}
	if !t.backupIsDue(int64(info.Bytes)+kept, &latest) {
		return nil
	}
	t.log.Info("storing a backup, to trim the log")
	next, err := t.backUp(ctx, l, &latest)
	if err != nil {
		return err
	}
	return next.publish(ctx, l, ledger.AfterInTopic(latest.index))
}

// backupIsDue is true once the history outweighs the data, so that backups cost in proportion
// to the writes; and once the data has shrunk to under half of the last one.
func (t *trimmer) backupIsDue(history int64, latest *base) bool {
	limit := cmp.Or(t.config.TrimBytes, defaults.ClusterTrim)
	data := t.storedBytes()
	grown := history >= max(limit, min(latest.Bytes, data))
	shrunk := latest.Bytes >= limit+2*data
	return (grown || shrunk) && markOf(t.committer).Sequence > latest.Sequence
}

// storedBytes is about the size that a backup would have.
func (n *Node) storedBytes() (sum int64) {
	state := n.committer.Acquire()
	defer state.Release()
	layers, _ := state.Layers() // Damage stops a backup too.
	for _, l := range layers {
		sum += int64(l.StoredBytes())
	}
	return sum
}

// sweep removes the objects that the base makes needless, and returns the size of those that entries past it name.
func (t *trimmer) sweep(ctx context.Context, latest *base) (kept int64, err error) {
	l := t.ledger()
	stored, err := l.Objects(ctx)
	if err != nil {
		return 0, err
	}
	delete(stored, latest.Backup)
	seen := map[string]sighting{}
	for name, bytes := range stored {
		o := t.objects[name]
		if o.bytes != bytes {
			o = sighting{bytes: bytes, since: time.Now()}
		}
		if o.index == 0 {
			entry, err := l.Last(ctx, objectTopic+name)
			if err != nil && !errors.Is(err, ledger.ErrNotFound) {
				return 0, err
			}
			o.index = entry.Index
		}
		seen[name] = o
		abandoned := o.index == 0 && time.Since(o.since) > abandonedAfter
		switch {
		case o.index > latest.covers():
			kept += bytes
		case o.index > 0 || abandoned || latest.supersedes(name):
			if err := l.Remove(ctx, name); err != nil {
				return 0, err
			}
		}
	}
	t.objects = seen
	return kept, nil
}
