package commit

import (
	"context"
	"maps"
	"time"

	"plat/features/internal/layer"
	"plat/internal/cores"
	"plat/internal/store/kv"
)

// A checkpoint stores one state's edited pages while writes go on. It changes
// nothing that shows, and so has no sequence number.

const (
	// checkpointLull is how long writes must pause for the journal's edits to be stored early.
	checkpointLull = time.Second
	// Storing edits that hold more than crowdingBytes keeps a core busy, and
	// sets off merges that take all of them for up to about mergingTime.
	crowdingBytes = 8 << 20
	mergingTime   = 4 * time.Second
)

// unstoredBudget is how much memory edits may hold before a checkpoint starts. Writers wait
// for it at twice that, which also bounds the replay after a crash.
func (c *Committer) unstoredBudget() int64 { return min(c.backing.Memory.Budget()/8, 384<<20) }

// setback is a checkpoint that failed, as on a full disk. The journal still has every edit.
type setback struct {
	err     error
	retryAt time.Time
}

func (c *Committer) checkpointLoop() {
	lull := time.NewTicker(checkpointLull)
	defer lull.Stop()
	seen := c.current.Load().Sequence()
	// A failure is met again by whoever needs the checkpoint.
	for {
		select {
		case <-c.checkpointDue:
			_ = c.checkpointAbove(context.Background(), c.unstoredBudget())
		case <-lull.C:
			sequence := c.current.Load().Sequence()
			if sequence == seen {
				_ = c.checkpointAbove(context.Background(), -1)
			}
			seen = sequence
		case <-c.closing:
			return
		}
	}
}

// makeRoom holds back a writer while edits come faster than they are stored, and fails if they cannot be.
func (c *Committer) makeRoom(ctx context.Context) error {
	limit := 2 * c.unstoredBudget()
	if c.current.Load().unstoredBytes <= limit {
		return nil
	}
	return c.checkpointAbove(ctx, limit)
}

// checkpointAbove waits out any checkpoint, and takes another if edits still hold more than that many bytes.
func (c *Committer) checkpointAbove(ctx context.Context, bytes int64) error {
	if err := c.checkpointing.Acquire(ctx, 1); err != nil {
		return err
	}
	defer c.checkpointing.Release(1)
	if c.current.Load().unstoredBytes <= bytes {
		return nil
	}
	start := time.Now()
	if start.Before(c.setback.retryAt) {
		return c.setback.err
	}
	err := c.checkpoint()
	if err != nil {
		// Failing takes as long as succeeding, and must leave time for all else.
		c.setback = setback{err: err, retryAt: time.Now().Add(4 * time.Since(start))}
	}
	return err
}

// checkpointNow stores every edit that was answered before the call.
func (c *Committer) checkpointNow(ctx context.Context) error {
	if err := c.checkpointing.Acquire(ctx, 1); err != nil {
		return err
	}
	defer c.checkpointing.Release(1)
	return c.checkpoint()
}

// lastCheckpoint is for when writes have ended. If it fails, the journal stays.
func (c *Committer) lastCheckpoint() {
	_ = c.checkpointing.Acquire(context.Background(), 1) // Only a context can fail it.
	defer c.checkpointing.Release(1)
	state := c.Acquire()
	defer state.Release()
	if c.Failure() == nil && c.storeEdits(state) == nil && !c.current.Load().layers.needJournal() {
		_ = c.judge(c.journal.Clear())
	}
}

// checkpoint needs the checkpointing lock.
func (c *Committer) checkpoint() error {
	if err := c.Failure(); err != nil {
		return err
	}
	c.saving.Lock()
	empty := c.journal.Empty()
	c.saving.Unlock()
	if empty {
		return nil
	}
	c.journal.Prepare()
	c.saving.Lock()
	err := c.judge(c.journal.Turn())
	state := c.Acquire()
	c.saving.Unlock()
	defer state.Release()
	if err != nil {
		return err
	}
	if err := c.storeEdits(state); err != nil {
		return err
	}
	for _, l := range c.current.Load().layers {
		if l.Damage() != nil && l.NeedsJournal() {
			return nil
		}
	}
	return c.judge(c.journal.Trim())
}

// storeEdits stores what a state has only in the journal, and has the present state use it.
func (c *Committer) storeEdits(state *State) error {
	if state.unstoredBytes == 0 {
		return nil
	}
	if state.unstoredBytes > crowdingBytes {
		end := cores.Crowd(mergingTime)
		defer end()
	}
	var pages kv.Batch
	var all []*layer.Checkpoint
	for _, name := range state.Names() {
		if l := state.layers[name]; l.UnstoredBytes() > 0 {
			all = append(all, l.Checkpoint(&pages))
		}
	}
	err := c.judge(c.backing.Commit(&pages))
	if err == nil {
		err = c.storeHeads(all)
	}
	if err != nil {
		for _, each := range all {
			c.reclaimer.discard(each.Unused())
		}
		return err
	}
	c.adopt(all)
	return nil
}

// storeHeads commits the checkpoints, whose pages are stored.
func (c *Committer) storeHeads(all []*layer.Checkpoint) error {
	// The reservation keeps a drop from coming between the look at a collection and the writing of its head.
	err := c.backing.Store.Reserve(func(commit func(*kv.Batch) error) error {
		if err := c.Failure(); err != nil {
			return err
		}
		now := c.current.Load()
		var heads kv.Batch
		heads.Set(now.mark.Entry())
		for _, each := range all {
			if each.Leads(now.layers[each.Name()]) {
				each.AddHead(&heads)
			}
		}
		return c.judge(commit(&heads))
	})
	// After a failure the heads may have reached the disk, and the next start decides.
	if err != nil && c.Failure() == nil {
		for _, each := range all {
			c.backing.DeleteFirst(each.Keys())
		}
	}
	return err
}

// adopt publishes a state with the same features, whose pages are those of the committed checkpoints.
func (c *Committer) adopt(all []*layer.Checkpoint) {
	defer c.quiesce()()
	old := c.tip
	next := maps.Clone(old.layers)
	var obsolete layer.Garbage
	for _, each := range all {
		l := next[each.Name()]
		if !each.Leads(l) {
			obsolete.Add(each.Unused())
			continue
		}
		adopted, replaced := each.Adopt(l)
		next[each.Name()] = adopted
		obsolete.Add(replaced)
	}
	c.tip = newState(old.mark, next)
	c.publish(c.tip)
	c.reclaimer.retire(old.readers, obsolete)
}
