package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"plat/features/internal/cluster/ledger"
)

const (
	// fetchedAtOnce is how many missed entries are asked for together.
	fetchedAtOnce = 32
	// gapTime is how long an entry that has been overtaken gets to arrive by itself.
	gapTime = 2 * time.Millisecond
	// stuckAfter is how long a node may fail to read what a majority has before that is a problem of its own.
	stuckAfter = 20 * time.Second
)

// follower applies the log. It may refuse a change only as every node does; for all else it stops, and tries again.
type follower struct {
	*Node
	// place is how far it has got. What is stored may be a little less, by changes that were refused.
	place uint64
	// excused is when it last got on, had nothing to do, or had no majority to ask.
	excused time.Time
}

// unreached is a failure to get something from the log, which is no fault of this node's.
type unreached struct{ error }

func (e unreached) Unwrap() error { return e.error }

func (f *follower) run(ctx context.Context) {
	f.excused = time.Now()
	for ctx.Err() == nil {
		before := f.place
		err := f.step(ctx)
		if errors.Is(err, ledger.ErrNotFound) {
			err = f.skipToBase(ctx)
		}
		if f.place != before || (err != nil && !f.Status().Quorum) {
			f.excused = time.Now()
		}
		_, passing := errors.AsType[unreached](err)
		switch {
		case err == nil || ctx.Err() != nil:
		case passing && time.Since(f.excused) < stuckAfter:
			f.log.Debug("cannot read the log", "error", err)
			pause(ctx, retryTime)
		default:
			f.report("it has stopped applying the log", err)
			pause(ctx, 4*retryTime)
		}
	}
}

// step applies the entries that are at hand, or else waits or asks for more.
func (f *follower) step(ctx context.Context) error {
	next := nextIndex(f.place)
	entries, last := f.inbox.from(next)
	f.view.reach(next - 1)
	if len(entries) > 0 {
		f.view.setApplying(true)
		defer f.view.setApplying(false)
		if err := f.apply(ctx, entries); err != nil {
			return err
		}
		f.view.setProblem("")
		return nil
	}
	var overdue <-chan time.Time
	if last >= next {
		overdue = time.After(gapTime)
	}
	select {
	case <-f.inbox.arrived:
		if overdue == nil {
			f.excused = time.Now()
			return nil
		}
	case <-overdue:
	case <-ctx.Done():
		return nil
	}
	if entries, _ := f.inbox.from(next); len(entries) > 0 {
		return nil
	}
	return f.fetch(ctx, next, min(last, next+fetchedAtOnce-1))
}

func (f *follower) fetch(ctx context.Context, first, last uint64) error {
	var fetching errgroup.Group
	for index := first; index <= last; index++ {
		fetching.Go(func() error {
			entry, err := f.ledger().Get(ctx, index)
			if err != nil {
				return unreached{err}
			}
			f.inbox.put(entry)
			return nil
		})
	}
	return fetching.Wait()
}

// skipToBase is for when the next entry, or its object, has been trimmed.
func (f *follower) skipToBase(ctx context.Context) error {
	b, err := latestBase(ctx, f.ledger())
	if err != nil {
		return unreached{err}
	}
	if b.Place <= f.place {
		return unreached{fmt.Errorf("entry %d is not to be had yet", nextIndex(f.place))}
	}
	return f.restore(ctx, &b)
}

func (f *follower) restore(ctx context.Context, b *base) error {
	f.view.fallBehind()
	f.log.Info("restoring the cluster's backup", "sequence", b.Sequence, "bytes", b.Bytes)
	backup, err := f.download(ctx, b.Backup)
	if err != nil {
		return err
	}
	defer backup.close()
	if err := f.committer.Restore(ctx, backup.Reader(), b.mark()); err != nil {
		return err
	}
	f.place = b.Place
	f.view.setProblem("")
	return nil
}
