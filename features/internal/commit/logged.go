package commit

import (
	"context"
	"errors"
	"io"
	"maps"

	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/store/kv"
)

// In a cluster, a log decides the order of changes, and one goroutine applies them here.

// IsRefusal reports whether an error follows from the change and the data alone, so that every node meets it.
func IsRefusal(err error) bool {
	is := func(kind error) bool { return errors.Is(err, kind) }
	local := is(fault.ErrDamaged) || is(fault.ErrNoSpace) || is(fault.ErrUnavailable)
	return !local && (is(fault.ErrInvalid) || is(fault.ErrNotFound) || is(fault.ErrPrecondition) || is(fault.ErrTooLarge))
}

// Result is what became of a logged change: its outcome, or its refusal.
type Result struct {
	Outcome
	Err error
}

// ApplyLogged commits as many of the changes as can share one sync, which is one at least, and returns
// their results. After an error none of them is applied, and none that follows may be.
func (c *Committer) ApplyLogged(ctx context.Context, changes []Change) ([]Result, error) {
	present := c.current.Load().layers
	count := 0
	for count < len(changes) && present[changes[count].Collection] != nil && changes[count].Op != Drop {
		count++
	}
	if count > 0 {
		return c.applyTogether(ctx, changes[:count])
	}
	outcome, err := c.Submit(ctx, changes[0])
	if err != nil && !IsRefusal(err) {
		return nil, err
	}
	return []Result{{Outcome: outcome, Err: err}}, nil
}

func (c *Committer) applyTogether(ctx context.Context, changes []Change) ([]Result, error) {
	if err := c.makeRoom(ctx); err != nil {
		return nil, err
	}
	defer c.quiesce()()
	t := newTransaction(c.backing, c.tip)
	results := make([]Result, len(changes))
	for i := range changes {
		outcome, err := c.apply(t, &changes[i])
		if err != nil && !IsRefusal(err) {
			return nil, err
		}
		results[i] = Result{Outcome: outcome, Err: err}
	}
	if len(t.events) == 0 {
		return results, nil
	}
	next := t.end()
	if err := c.save(t, next, nil); err != nil {
		return nil, err
	}
	c.tip = next
	return results, nil
}

// Restore replaces every collection with those of a backup, which was taken at the mark. Reads go on meanwhile.
// Watchers hear that each collection was replaced or dropped, all under the mark's number.
func (c *Committer) Restore(ctx context.Context, from io.Reader, mark layer.Mark) error {
	var written layer.Garbage
	newGeneration := func() uint64 {
		number := c.NewGeneration()
		written.Large = append(written.Large, number)
		return number
	}
	restored, err := layer.Unpack(ctx, c.backing, from, newGeneration)
	if err == nil {
		err = c.backing.Store.Reserve(func(commit func(*kv.Batch) error) error {
			return c.replaceAll(restored, mark, commit)
		})
	}
	if err != nil && c.Failure() == nil {
		c.reclaimer.discard(written)
	}
	return err
}

func (c *Committer) replaceAll(restored []*layer.Layer, mark layer.Mark, commit func(*kv.Batch) error) error {
	defer c.quiesce()()
	t := newTransaction(c.backing, c.tip)
	t.mark = mark
	t.mustStore = true
	for _, l := range t.layers {
		t.gone.AddLayer(l)
	}
	dropped := maps.Clone(t.layers)
	clear(t.layers)
	for _, l := range restored {
		delete(dropped, l.Name())
		t.layers[l.Name()] = l
		t.batch.Set(l.HeadEntry())
		t.events = append(t.events, Event{Sequence: mark.Sequence, Collection: l.Name(), Whole: true})
	}
	for name := range dropped {
		t.batch.Delete(layer.HeadKey(name))
		t.events = append(t.events, Event{Sequence: mark.Sequence, Collection: name, Whole: true, Dropped: true})
	}
	next := t.end()
	if err := c.save(t, next, commit); err != nil {
		return err
	}
	c.tip = next
	return nil
}
