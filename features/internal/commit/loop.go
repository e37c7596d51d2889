package commit

import (
	"context"
	"errors"
	"runtime"
	"time"

	"plat/internal/fault"
)

const (
	// maxGroup bounds how many changes share one sync.
	maxGroup = 256
	// checkpointLull is how long writes must pause for the journal's edits to be stored early.
	checkpointLull = time.Second
)

var errClosed = errors.New("the database is closed")

// request is a change waiting for its turn.
type request struct {
	Change
	outcome Outcome
	err     error
	done    chan struct{}
}

// Submit makes a change durable and visible. It first waits out any [Revision] of the collection.
// Once the change is taken up, it waits for the outcome even if ctx ends, so that an error means no change.
func (c *Committer) Submit(ctx context.Context, change Change) (Outcome, error) {
	unlock, err := c.locks.lock(ctx, change.Collection, shared)
	if err != nil {
		return Outcome{}, err
	}
	defer unlock()
	return c.enqueue(ctx, change)
}

// enqueue is the only way into the commit loop.
func (c *Committer) enqueue(ctx context.Context, change Change) (Outcome, error) {
	if err := c.Writable(); err != nil {
		return Outcome{}, err
	}
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	r := &request{Change: change, done: make(chan struct{})}
	select {
	case c.requests <- r:
		<-r.done
		return r.outcome, r.err
	case <-ctx.Done():
		return Outcome{}, ctx.Err()
	case <-c.closing:
		return Outcome{}, errClosed
	}
}

// commitLoop commits together whatever has queued up during the previous sync.
func (c *Committer) commitLoop() {
	lull := time.NewTicker(checkpointLull)
	defer lull.Stop()
	idle := true
	for {
		select {
		case first := <-c.requests:
			idle = false
			c.serve(c.gather(first))
		case <-lull.C:
			if idle {
				c.checkpoint()
			}
			idle = true
		case <-c.closing:
			c.setback = setback{}
			c.checkpoint()
			return
		}
	}
}

// gather returns a request and those that wait behind it.
func (c *Committer) gather(first *request) []*request {
	// Writers that the last commit woke are about to be back; they should share this sync.
	runtime.Gosched()
	group := []*request{first}
	for len(group) < maxGroup {
		select {
		case r := <-c.requests:
			group = append(group, r)
		default:
			return group
		}
	}
	return group
}

// serve commits a group and answers its writers.
func (c *Committer) serve(group []*request) {
	err := c.commit(group)
	for _, r := range group {
		if err != nil {
			r.outcome = Outcome{}
			r.err = err
		}
		close(r.done)
	}
	if c.overBudget() {
		c.checkpoint()
	}
}

func (c *Committer) overBudget() bool {
	return c.current.Load().layers.unstoredBytes() > c.unstoredBudget()
}

// unstoredBudget is how much memory edits may hold before a checkpoint. It also
// bounds how long one takes, and the replay after a crash.
func (c *Committer) unstoredBudget() int64 { return min(c.backing.Memory.Budget()/8, 384<<20) }

// setback is a checkpoint that failed, as on a full disk. The journal still has every edit.
type setback struct {
	err     error
	retryAt time.Time
}

// checkpoint is for the commit loop alone.
func (c *Committer) checkpoint() {
	start := time.Now()
	if start.Before(c.setback.retryAt) {
		return
	}
	c.setback = setback{}
	if err := c.commit([]*request{{Change: Change{Op: checkpoint}}}); err != nil {
		// Failing takes as long as succeeding, and must leave time for all else.
		c.setback = setback{err: err, retryAt: time.Now().Add(4 * time.Since(start))}
	}
}

// commit applies the changes in order, makes them durable, publishes the new state
// and announces it. A change that is refused gets its own error and leaves no trace.
func (c *Committer) commit(group []*request) error {
	if err := c.Failure(); err != nil {
		return err
	}
	old := c.current.Load()
	t := newTransaction(c.backing, old)
	for _, r := range group {
		r.outcome, r.err = t.apply(&r.Change)
	}
	if t.empty() {
		return nil
	}
	if !t.mustStore && c.setback.err != nil && c.overBudget() {
		return c.setback.err // Edits that cannot be stored would fill the memory.
	}
	err := t.save(c.journal)
	if isRefusal(err) {
		return err
	}
	if err != nil {
		return c.StopWrites(err)
	}
	c.publish(t.sequence, t.layers)
	c.reclaimer.retire(old.readers, t.obsolete())
	c.watchers.announce(t.events)
	return nil
}

// isRefusal reports whether a failed write is known to have left nothing behind.
func isRefusal(err error) bool {
	return errors.Is(err, fault.ErrNoSpace) || errors.Is(err, fault.ErrUnavailable) || errors.Is(err, fault.ErrDamaged)
}
