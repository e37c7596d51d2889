package cluster

import (
	"bufio"
	"context"
	"encoding/json"
	"io"

	"github.com/klauspost/compress/s2"

	"plat/features/internal/cluster/ledger"
	"plat/features/internal/commit"
	"plat/internal/store/disk"
)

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
