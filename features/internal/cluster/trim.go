package cluster

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"plat/features/internal/cluster/ledger"
)

const (
	trimInterval = 2 * time.Second
	// trimDelay lets nodes that are a little behind catch up from the log. It also outlasts a write's
	// retries, since a server that restarts remembers only the ids of the entries that it still has.
	trimDelay = writeTime + time.Second
	// abandonedAfter is the age from which an object that no entry names is taken to be left over.
	abandonedAfter = 10 * time.Minute
	// sweepInterval is how often to look for those.
	sweepInterval = time.Minute
)

// trimmer keeps the log and the object store in proportion to the data. Any
// of its steps may be cut off or repeated, or be taken by two nodes at once.
type trimmer struct {
	*Node
	// The last sweep was at that time and version of the store, and kept that many bytes for entries.
	sweptAt      time.Time
	sweptVersion uint64
	keptBytes    uint64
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
	if info.First <= latest.covers() {
		return t.trim(ctx, &latest)
	}
	version, err := l.ObjectsVersion(ctx)
	if err != nil {
		return err
	}
	if version != t.sweptVersion || time.Since(t.sweptAt) > sweepInterval {
		if err := t.sweep(ctx, &latest); err != nil {
			return err
		}
		t.sweptVersion = version
	}
	if !t.backupIsDue(int64(info.Bytes+t.keptBytes), &latest) {
		return nil
	}
	t.log.Info("storing a backup, to trim the log")
	next := base{Cluster: latest.Cluster, Seed: latest.Seed}
	if err := t.backUp(ctx, l, &next); err != nil {
		return err
	}
	return next.publish(ctx, l, ledger.AfterInTopic(latest.index))
}

// backupIsDue is true once the history outweighs the data, so that backups cost in proportion
// to the writes; and once the data has shrunk to under half of the last one.
func (t *trimmer) backupIsDue(history int64, latest *base) bool {
	limit := cmp.Or(t.config.TrimBytes, defaultTrimBytes)
	data := t.storedBytes()
	grown := history >= max(limit, min(latest.Bytes, data))
	shrunk := latest.Bytes >= limit+2*data
	return (grown || shrunk) && markOf(t.committer).Sequence > latest.Sequence
}

// trim removes the objects first, since it is by their entries that it knows them to be needless.
func (t *trimmer) trim(ctx context.Context, latest *base) error {
	if time.Since(latest.time) < trimDelay {
		return nil
	}
	t.log.Info("trimming the log", "sequence", latest.Sequence)
	if err := t.sweep(ctx, latest); err != nil {
		return err
	}
	return t.ledger().Trim(ctx, latest.covers())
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

// sweep removes the objects that the base makes needless.
func (t *trimmer) sweep(ctx context.Context, latest *base) error {
	ctx, cancel := context.WithTimeout(ctx, sweepInterval)
	defer cancel()
	l := t.ledger()
	var kept uint64
	objects, err := l.Objects(ctx)
	if err != nil {
		return err
	}
	for _, o := range objects {
		needless := time.Since(o.Time) > abandonedAfter
		switch {
		case o.Name == "":
		case strings.HasPrefix(o.Name, backupPrefix):
			// A later one may be about to be named, or have been since the base was read.
			needless = o.Name != latest.Backup && (needless || o.Time.Before(latest.time))
		default:
			entry, err := l.Last(ctx, objectTopic+o.Name)
			if err != nil && !errors.Is(err, ledger.ErrNotFound) {
				return err
			}
			if err == nil {
				needless = entry.Index <= latest.covers()
			}
			if !needless {
				kept += o.Bytes
			}
		}
		if !needless {
			continue
		}
		if err := l.Remove(ctx, o); err != nil {
			return err
		}
	}
	t.sweptAt = time.Now()
	t.keptBytes = kept
	return nil
}
