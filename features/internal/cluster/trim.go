package cluster

import (
	"cmp"
	"context"
	"errors"
	"time"

	"plat/features/internal/cluster/ledger"
	"plat/features/internal/layer"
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
	// A step found nothing left to do at idleSince, with the log and the data at idleAt.
	idleAt    position
	idleSince time.Time
}

// position changes with any write and any trim.
type position struct {
	first, last uint64
	applied     layer.Mark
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
		info := t.view.logInfo()
		now := position{first: info.First, last: info.Last, applied: markOf(t.committer)}
		if t.isIdleAt(now) || !t.isFirstReady() {
			continue
		}
		idle, err := t.step(ctx, info)
		if idle {
			t.idleAt = now
			t.idleSince = time.Now()
		}
		if err != nil && ctx.Err() == nil {
			t.log.Info("cannot trim the log yet", "error", err)
		}
	}
}

// isIdleAt turns false now and then without a change, since an upload that was cut off leaves no trace in the log.
func (t *trimmer) isIdleAt(now position) bool {
	return now == t.idleAt && time.Since(t.idleSince) < abandonedAfter
}

// step reports whether there is nothing more to do until the log changes.
func (t *trimmer) step(ctx context.Context, info ledger.Info) (idle bool, err error) {
	l := t.ledger()
	latest, err := latestBase(ctx, l)
	if err != nil {
		return false, err
	}
	if latest.index != t.baseIndex {
		t.baseIndex = latest.index
		t.baseSeen = time.Now()
	}
	untrimmed := info.First <= latest.covers()
	if untrimmed && time.Since(t.baseSeen) < trimDelay {
		return false, nil
	}
	if untrimmed {
		t.log.Info("trimming the log", "sequence", latest.Sequence)
	}
	// The objects go first, since it is by their entries that they are known to be needless.
	kept, err := t.sweep(ctx, &latest)
	if err != nil {
		return false, err
	}
	if untrimmed {
		return false, l.Trim(ctx, latest.covers())
	}
	if !t.backupIsDue(int64(info.Bytes)+kept, &latest) {
		return !t.hasUnnamedObject(), nil
	}
	t.log.Info("storing a backup, to trim the log")
	next, err := t.backUp(ctx, l, &latest)
	if err != nil {
		return false, err
	}
	return false, next.publish(ctx, l, ledger.AfterInTopic(latest.index))
}

// hasUnnamedObject reports whether the last sweep saw an upload that may yet be finished or abandoned.
func (t *trimmer) hasUnnamedObject() bool {
	for _, o := range t.objects {
		if o.index == 0 {
			return true
		}
	}
	return false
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
