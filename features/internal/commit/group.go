package commit

import (
	"errors"

	"plat/internal/store/kv"
)

// While one group of changes is synced, writers apply theirs to the next.

// maxUnsaved bounds how many changes share one sync.
const maxUnsaved = 256

// group is the changes that share a record of the journal.
type group struct {
	*transaction
	// next is the state that they make, once no more can join.
	next *State
	// done is closed when they are published, or have all failed with err.
	done chan struct{}
	err  error
}

func (g *group) finish(err error) {
	g.err = err
	close(g.done)
}

// join applies a change to the group that is being filled. That is nil if there will be no more.
func (c *Committer) join(change *Change) (*group, Outcome, error) {
	c.applying.Lock()
	defer c.applying.Unlock()
	if c.closed {
		return nil, Outcome{}, errClosed
	}
	if c.filling == nil {
		c.filling = &group{transaction: newTransaction(c.backing, c.tip), done: make(chan struct{})}
		wake(c.filled)
	}
	outcome, err := c.apply(c.filling.transaction, change)
	return c.filling, outcome, err
}

// apply runs in a writer's goroutine, which may outlive a panic. A half-applied change must not be saved then.
func (c *Committer) apply(t *transaction, change *Change) (Outcome, error) {
	returned := false
	defer func() {
		if !returned {
			_ = c.StopWrites(errors.New("a change was applied only in part"))
		}
	}()
	outcome, err := t.apply(change)
	returned = true
	return outcome, err
}

func wake(loop chan<- struct{}) {
	select {
	case loop <- struct{}{}:
	default:
	}
}

func (c *Committer) saveLoop() {
	for {
		select {
		case <-c.filled:
			c.saveGroup()
		case <-c.closing:
			c.saveGroup()
			return
		}
	}
}

func (c *Committer) saveGroup() {
	c.saving.Lock()
	defer c.saving.Unlock()
	c.applying.Lock()
	g := c.takeGroup()
	c.applying.Unlock()
	if g == nil {
		return
	}
	err := c.save(g.transaction, g.next, nil)
	if err != nil {
		c.applying.Lock()
		c.rollBack(err)
		c.applying.Unlock()
	}
	g.finish(err)
}

// quiesce saves what has been applied, and holds off other changes until resume is called.
func (c *Committer) quiesce() (resume func()) {
	c.saving.Lock()
	c.applying.Lock()
	if g := c.takeGroup(); g != nil {
		err := c.save(g.transaction, g.next, nil)
		if err != nil {
			c.rollBack(err)
		}
		g.finish(err)
	}
	return func() {
		c.applying.Unlock()
		c.saving.Unlock()
	}
}

// takeGroup ends the group that is being filled, if any. It needs both locks.
func (c *Committer) takeGroup() *group {
	g := c.filling
	c.filling = nil
	if g != nil && len(g.events) > 0 && c.Failure() == nil {
		g.next = g.end()
		c.tip = g.next
	}
	return g
}

// rollBack forgets a group that could not be saved, and fails the one that was built on it. It needs both locks.
func (c *Committer) rollBack(cause error) {
	c.tip = c.current.Load()
	if c.filling != nil {
		c.filling.finish(cause)
		c.filling = nil
	}
}

// save makes an ended transaction durable, publishes its state and announces it.
// It needs the saving lock, and commit only if the transaction must be stored.
func (c *Committer) save(t *transaction, next *State, commit func(*kv.Batch) error) error {
	err := c.Failure()
	if err != nil || (len(t.events) == 0 && !t.mustStore) {
		return err
	}
	if t.mustStore {
		err = commit(&t.batch)
	} else {
		err = c.journal.Append(t.record)
	}
	if err != nil {
		return c.judge(err)
	}
	old := c.current.Load()
	c.publish(next)
	c.reclaimer.retire(old.readers, t.obsolete())
	c.watchers.announce(t.events, t.mark.Sequence)
	if next.unstoredBytes > c.unstoredBudget() {
		wake(c.checkpointDue)
	}
	return nil
}
