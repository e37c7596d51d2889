package commit

import (
	"slices"
	"sync"

	"plat/features/internal/layer"
	"plat/internal/pipeline"
)

// recoverState reads the stored state, replays the journal over it, and clears away what a crash left.
func (c *Committer) recoverState() error {
	store := c.backing.Store
	stored, err := layer.StoredMark(store)
	if err != nil {
		return err
	}
	// What a crash leaves looks the same as what a lost head leaves, so nothing is cleared from damaged files.
	verify := sync.OnceValue(store.Verify)
	all, err := c.openLayers(verify)
	if err != nil {
		return err
	}
	mark, err := c.replayJournal(all, stored)
	if err != nil {
		return err
	}
	for _, l := range all {
		if err := l.Damage(); err != nil {
			c.log.Error("cannot open a collection", "error", err)
		}
	}
	c.tip = newState(mark, all)
	c.publish(c.tip)
	c.watchers.announced.Store(mark.Sequence)
	return c.sweepGenerations(all, verify)
}

func (c *Committer) openLayers(verify func() error) (layers, error) {
	list, err := layer.List(c.backing.Store)
	if err != nil {
		return nil, err
	}
	open := func(stored layer.Stored) (*layer.Layer, error) { return layer.Open(c.backing, stored, verify), nil }
	all := layers{}
	for l, err := range pipeline.Map(pipeline.Items(slices.Values(list)), open) {
		if err != nil {
			return nil, err
		}
		all[l.Name()] = l
	}
	return all, nil
}

// sweepGenerations hands the reclaimer the generations that were replaced or never
// installed, and sees that no number in the folder is given out again.
func (c *Committer) sweepGenerations(all layers, verify func() error) error {
	stored, err := layer.StoredGenerations(c.backing.Store)
	if err != nil {
		return err
	}
	var last uint64
	inUse := map[uint64]bool{}
	for _, l := range all {
		inUse[l.Head().Generation] = true
		last = max(last, l.Head().Generation)
	}
	for _, number := range stored {
		last = max(last, number)
		if inUse[number] {
			continue
		}
		if err := verify(); err != nil {
			c.log.Error("a collection may be missing; run plat check, and then plat salvage or plat restore", "error", err)
			continue
		}
		c.reclaimer.discard(layer.Garbage{Large: []uint64{number}})
	}
	c.lastGeneration.Store(last)
	return nil
}
