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
	// sweepInterval is how often to look for those while the log stands still.
	sweepInterval = time.Minute
)

// trimLoop keeps the log and the object store in proportion to the data. Any
// of its steps may be cut off or repeated, or be taken by two nodes at once.
func (n *Node) trimLoop(ctx context.Context) {
	var looked time.Time
	var settledAt uint64
	for pause(ctx, trimInterval) {
		info := n.view.logInfo()
		if !n.isFirstReady() || (info.Last == settledAt && time.Since(looked) < sweepInterval) {
			continue
		}
		looked = time.Now()
		settled, err := n.trim(ctx, info)
		if err != nil && ctx.Err() == nil {
			n.log.Warn("cannot trim the log yet", "error", err)
		}
		if settled {
			settledAt = info.Last
		}
	}
}

// trim takes the next step, and reports whether there was none to take.
func (n *Node) trim(ctx context.Context, info ledger.Info) (settled bool, err error) {
	l := n.ledger()
	latest, err := latestBase(ctx, l)
	if err != nil {
		return false, err
	}
	untrimmed := info.First <= latest.covers()
	if untrimmed && time.Since(latest.time) < trimDelay {
		return false, nil
	}
	objectBytes, err := n.sweep(ctx, &latest)
	if err != nil {
		return false, err
	}
	if untrimmed {
		n.log.Info("trimming the log", "sequence", latest.Sequence)
		return false, l.Trim(ctx, latest.covers())
	}
	// A backup is made once the history outweighs the last one, so that its cost is in proportion to the writes.
	history := int64(info.Bytes + objectBytes)
	limit := cmp.Or(n.config.TrimBytes, defaultTrimBytes)
	if history < max(limit, min(latest.Bytes, n.storedBytes())) && latest.Bytes < limit+2*n.storedBytes() {
		return true, nil
	}
	if mark := markOf(n.committer); mark.Sequence <= latest.Sequence {
		return true, nil
	}
	n.log.Info("storing a backup, to trim the log", "history", history)
	next := base{Cluster: latest.Cluster, Seed: latest.Seed}
	if err := n.backUp(ctx, l, &next); err != nil {
		return false, err
	}
	err = next.publish(ctx, l, ledger.AfterInTopic(latest.index))
	if errors.Is(err, ledger.ErrConflict) {
		return false, nil
	}
	return false, err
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
func (n *Node) sweep(ctx context.Context, latest *base) (kept uint64, err error) {
	ctx, cancel := context.WithTimeout(ctx, sweepInterval)
	defer cancel()
	l := n.ledger()
	objects, err := l.Objects(ctx)
	if err != nil {
		return 0, err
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
				return 0, err
			}
			if err == nil {
				needless = entry.Index <= latest.covers()
			}
			if err == nil && !needless {
				kept += o.Bytes
			}
		}
		if !needless {
			continue
		}
		if err := l.Remove(ctx, o); err != nil {
			return 0, err
		}
	}
	return kept, nil
}
