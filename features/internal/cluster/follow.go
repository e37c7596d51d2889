package cluster

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/klauspost/compress/s2"
	"golang.org/x/sync/errgroup"

	"plat/features/internal/cluster/ledger"
	"plat/features/internal/commit"
	"plat/internal/store/disk"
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

// origin is a change's message, and its number there.
type origin struct {
	id     string
	number int
}

// apply takes the edits of consecutive entries together, so that they share a sync, and any other entry alone.
func (f *follower) apply(ctx context.Context, entries []ledger.Entry) error {
	var changes []commit.Change
	var origins []origin
	done := 0
	for _, entry := range entries {
		m, err := decodeMessage(entry.Data)
		alone := err != nil || m.kind != editsKind || m.object != ""
		if alone && done > 0 {
			break
		}
		if err != nil {
			return err
		}
		if m.kind != editsKind {
			return f.applyOther(ctx, entry.Index, m)
		}
		more, err := f.editsOf(ctx, entry.Index, m)
		if err != nil {
			return err
		}
		for number, change := range more {
			if change.Place > f.place {
				changes = append(changes, change)
				origins = append(origins, origin{m.id, number})
			}
		}
		done++
	}
	for len(changes) > 0 {
		results, err := f.committer.ApplyLogged(ctx, changes)
		if err != nil {
			return err
		}
		f.place = changes[len(results)-1].Place
		for i, result := range results {
			f.pending.answer(origins[i].id, origins[i].number, result)
		}
		changes, origins = changes[len(results):], origins[len(results):]
	}
	f.place = placeOf(entries[done-1].Index, allDone)
	return nil
}

func (f *follower) editsOf(ctx context.Context, index uint64, m message) ([]commit.Change, error) {
	if m.object != "" {
		b, err := f.bodyOf(ctx, m)
		if err != nil {
			return nil, err
		}
		defer b.close()
		m.body, err = io.ReadAll(b.Reader())
		if err != nil {
			return nil, err
		}
	}
	return decodeEdits(m.body, index, f.committer.NewGeneration)
}

// bodyOf returns a message's body, which the caller must close.
func (f *follower) bodyOf(ctx context.Context, m message) (*body, error) {
	if m.object == "" {
		return &body{Run: disk.Holding(m.body)}, nil
	}
	if own := f.pending.takeBody(m.id); own != nil {
		return own, nil
	}
	return f.download(ctx, m.object)
}

func (f *follower) applyOther(ctx context.Context, index uint64, m message) error {
	end := placeOf(index, allDone)
	var err error
	switch m.kind {
	case taskKind:
		err = f.applyTask(ctx, m, end)
	case baseKind:
		err = f.applyBase(ctx, m)
	default:
		err = errMalformed
	}
	if err == nil {
		f.place = end
	}
	return err
}

func (f *follower) applyTask(ctx context.Context, m message, place uint64) error {
	b, err := f.bodyOf(ctx, m)
	if err != nil {
		return err
	}
	defer b.close()
	unpacked := bufio.NewReader(s2.NewReader(b.Reader()))
	line, err := unpacked.ReadBytes('\n')
	task := Task{Place: place}
	if err != nil || json.Unmarshal(line, &task) != nil {
		return errMalformed
	}
	outcome, err := f.perform(ctx, task, unpacked)
	if err != nil && !commit.IsRefusal(err) {
		return err
	}
	f.pending.answer(m.id, 0, commit.Result{Outcome: outcome, Err: err})
	return nil
}

// applyBase has work to do only for a seed: any other base is of changes that came before it.
func (f *follower) applyBase(ctx context.Context, m message) error {
	b, err := decodeBase(m)
	if err != nil || b.Place <= f.place {
		return err
	}
	return f.restore(ctx, &b)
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
