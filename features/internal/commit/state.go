package commit

import (
	"maps"
	"slices"
	"sync/atomic"

	"plat/features/internal/layer"
	"plat/internal/fault"
)

// State is the whole database at one moment. It never changes once published.
type State struct {
	mark   layer.Mark
	layers layers
	// unstoredBytes is the sum of the layers'.
	unstoredBytes int64
	// readers counts those who have acquired it. It is apart from the state so
	// that the reclaimer can watch it without keeping old trees alive.
	readers *atomic.Int64
}

func newState(mark layer.Mark, all layers) *State {
	s := &State{mark: mark, layers: all, readers: new(atomic.Int64)}
	for _, l := range all {
		s.unstoredBytes += l.UnstoredBytes()
	}
	return s
}

// layers holds the collections by name.
type layers map[string]*layer.Layer

// Acquire returns the present state, whose pages stay on disk until it is released.
func (c *Committer) Acquire() *State {
	for {
		s := c.current.Load()
		s.readers.Add(1)
		// Had it been superseded before the count went up, its pages might be gone already.
		if c.current.Load() == s {
			return s
		}
		s.Release()
	}
}

// Release must be called once for each Acquire.
func (s *State) Release() { s.readers.Add(-1) }

// Sequence returns the number of the last change that the state includes.
func (s *State) Sequence() uint64 { return s.mark.Sequence }

// Mark is Sequence, with that change's place in a cluster's log.
func (s *State) Mark() layer.Mark { return s.mark }

// Layers returns every collection, in order, unless one is damaged.
func (s *State) Layers() ([]*layer.Layer, error) {
	var all []*layer.Layer
	for _, name := range s.Names() {
		l, err := s.Layer(name)
		if err != nil {
			return nil, err
		}
		all = append(all, l)
	}
	return all, nil
}

// Names lists the collections in order.
func (s *State) Names() []string { return slices.Sorted(maps.Keys(s.layers)) }

// Layer returns the named collection, unless it is missing or damaged.
func (s *State) Layer(name string) (*layer.Layer, error) { return s.layers.sound(name) }

func (all layers) sound(name string) (*layer.Layer, error) {
	l := all[name]
	if l == nil {
		return nil, noCollection(name)
	}
	if err := l.Damage(); err != nil {
		return nil, err
	}
	return l, nil
}

func noCollection(name string) error {
	return fault.New(fault.ErrNotFound,
		"there is no collection %.100q; list the collections, or upload a file to create it", name)
}

// needJournal reports whether any collection has edits that are stored nowhere else.
func (all layers) needJournal() bool {
	for _, l := range all {
		if l.NeedsJournal() {
			return true
		}
	}
	return false
}

// publish makes a state the present one, and charges it to the memory account.
func (c *Committer) publish(s *State) {
	c.current.Store(s)
	var resident int64
	for _, l := range s.layers {
		resident += l.ResidentBytes()
	}
	c.backing.Memory.SetResident(resident)
}
