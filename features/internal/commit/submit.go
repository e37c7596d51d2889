package commit

import (
	"context"
	"errors"

	"plat/internal/store/kv"
)

var errClosed = errors.New("the database is closed")

// Submit makes a change durable and visible. It first waits out any [Revision] of the collection.
// Once the change is taken up, it waits for the outcome even if ctx ends, so that an error means no change.
func (c *Committer) Submit(ctx context.Context, change Change) (Outcome, error) {
	if err := c.Writable(); err != nil {
		return Outcome{}, err
	}
	weight := int64(shared)
	if change.Op == Drop {
		weight = exclusive // So a collection that a writer has seen is still there in its turn.
	}
	unlock, err := c.locks.lock(ctx, change.Collection, weight)
	if err != nil {
		return Outcome{}, err
	}
	defer unlock()
	exists := c.current.Load().layers[change.Collection] != nil
	switch {
	case !exists && change.Generation == 0:
		return Outcome{}, noCollection(change.Collection)
	case !exists || change.Op == Drop:
		return c.submitAlone(ctx, &change)
	}
	return c.submitInGroup(ctx, &change)
}

// submitInGroup is for a change that the journal can hold.
func (c *Committer) submitInGroup(ctx context.Context, change *Change) (Outcome, error) {
	if err := c.makeRoom(ctx); err != nil {
		return Outcome{}, err
	}
	c.places <- struct{}{}
	defer func() { <-c.places }()
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	g, outcome, err := c.join(change)
	if g == nil {
		return Outcome{}, err
	}
	// A refusal waits too, since it may rest on changes that are not yet durable.
	<-g.done
	if g.err != nil {
		return Outcome{}, g.err
	}
	return outcome, err
}

// submitAlone is for a change that may write a head. It waits for the store before it
// holds up other changes. The caller has the collection's lock.
func (c *Committer) submitAlone(ctx context.Context, change *Change) (Outcome, error) {
	if err := c.Failure(); err != nil {
		return Outcome{}, err
	}
	if err := c.judge(c.backing.DeleteLeftovers()); err != nil {
		return Outcome{}, err
	}
	var outcome Outcome
	err := c.backing.Store.Reserve(func(commit func(*kv.Batch) error) (err error) {
		if err := ctx.Err(); err != nil {
			return err
		}
		outcome, err = c.commitAlone(change, commit)
		return err
	})
	return outcome, err
}

func (c *Committer) commitAlone(change *Change, commit func(*kv.Batch) error) (Outcome, error) {
	defer c.quiesce()()
	if c.closed {
		return Outcome{}, errClosed
	}
	t := newTransaction(c.backing, c.tip)
	outcome, err := c.apply(t, change)
	if err != nil {
		return Outcome{}, err
	}
	next := t.end()
	if err := c.save(t, next, commit); err != nil {
		return Outcome{}, err
	}
	c.tip = next
	return outcome, nil
}
