package commit

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"plat/features/internal/layer"
	"plat/internal/cores"
	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/kv"
)

const (
	reclaimInterval = 500 * time.Millisecond
	// maxReclaimInterval is the longest pause after failures.
	maxReclaimInterval = 4 * time.Second
	// compactAbove is the least deleted data, in bytes, that is worth a compaction.
	compactAbove = 1 << 20
	// crampedBelow is the spare room, in bytes, below which space must be freed at once.
	crampedBelow = 16 << 20
)

// reclaimer holds garbage until no state from before its commit is in use.
type reclaimer struct {
	mu sync.Mutex
	// waiting is in commit order.
	waiting []retired
	// ready is free to delete.
	ready layer.Garbage
	// uncompacted is the bytes deleted since the last compaction. Only reclaim uses it.
	uncompacted int
}

type retired struct {
	readers *atomic.Int64
	garbage layer.Garbage
}

// retire takes what the state with those readers was the last to use.
func (r *reclaimer) retire(readers *atomic.Int64, g layer.Garbage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waiting = append(r.waiting, retired{readers, g})
}

// discard takes what no state uses.
func (r *reclaimer) discard(g layer.Garbage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ready.Add(g)
}

// takeReady returns the garbage that no reader can reach.
func (r *reclaimer) takeReady() layer.Garbage {
	r.mu.Lock()
	defer r.mu.Unlock()
	free := 0
	for free < len(r.waiting) && r.waiting[free].readers.Load() == 0 {
		r.ready.Add(r.waiting[free].garbage)
		free++
	}
	r.waiting = slices.Delete(r.waiting, 0, free)
	ready := r.ready
	r.ready = layer.Garbage{}
	return ready
}

func (c *Committer) reclaimLoop() {
	pause := reclaimInterval
	for {
		select {
		case <-time.After(pause):
		case <-c.closing:
			return
		}
		if c.reclaim() {
			pause = reclaimInterval
		} else {
			pause = min(2*pause, maxReclaimInterval)
		}
	}
}

// reclaim reports whether it succeeded.
func (c *Committer) reclaim() bool {
	err := c.freeSpace()
	passing := errors.Is(err, fault.ErrNoSpace) || errors.Is(err, fault.ErrUnavailable)
	if err != nil && !passing {
		c.log.Warn("cannot free disk space", "error", err)
	}
	return err == nil
}

// freeSpace frees what it can, and keeps for the next round what it cannot.
func (c *Committer) freeSpace() error {
	g := c.reclaimer.takeReady()
	g.Evict(c.backing.Memory)
	if err := c.deleteGarbage(g); err != nil {
		c.reclaimer.discard(g)
		return err
	}
	c.reclaimer.uncompacted += g.Bytes
	// Only in a lull: while edits flow, they push the deleted pages out themselves.
	if g.Bytes > 0 || !c.worthCompacting() {
		return nil
	}
	if err := c.backing.Store.Compact(); err != nil {
		return err
	}
	c.reclaimer.uncompacted = 0
	return nil
}

func (c *Committer) deleteGarbage(g layer.Garbage) error {
	for _, number := range g.Small {
		keys, err := c.soundKeys(number)
		// Only a drop is sure to free space on a full disk, and to take damaged files with it.
		if err != nil || disk.RoomToAdd(c.dir, crampedBelow, disk.MergeBytes) != nil {
			g.Large = append(g.Large, number)
		} else {
			g.Keys = append(g.Keys, keys...)
		}
	}
	// Drops come first, since they make the room that deletions need.
	var prefixes [][]byte
	for _, number := range g.Large {
		prefixes = append(prefixes, layer.GenerationKey(number))
	}
	if len(prefixes) > 0 {
		end := cores.Crowd(mergingTime)
		defer end()
		if err := c.backing.Store.Drop(prefixes...); err != nil {
			return err
		}
	}
	return c.deleteKeys(g.Keys)
}

// soundKeys lists a generation's keys, and fails if any value is damaged.
func (c *Committer) soundKeys(generation uint64) ([][]byte, error) {
	var keys [][]byte
	err := c.backing.Store.Scan(layer.GenerationKey(generation), func(key []byte, value func() ([]byte, error)) error {
		keys = append(keys, slices.Clone(key))
		_, err := value()
		return err
	})
	return keys, err
}

// worthCompacting weighs the space to gain against the live data that may be rewritten.
func (c *Committer) worthCompacting() bool {
	if c.reclaimer.uncompacted < compactAbove {
		return false
	}
	live := 0
	for _, l := range c.current.Load().layers {
		live += l.StoredBytes()
	}
	return c.reclaimer.uncompacted > live/4
}

func (c *Committer) deleteKeys(keys [][]byte) error {
	// In small commits, so that a write never waits long behind them.
	for some := range slices.Chunk(keys, 512) {
		var batch kv.Batch
		for _, key := range some {
			batch.Delete(key)
		}
		if err := c.backing.Commit(&batch); err != nil {
			return err
		}
	}
	return nil
}
