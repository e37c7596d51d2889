package commit

import (
	"slices"
	"sync"

	"plat/internal/geometry/geo"
)

// Event announces one change.
type Event struct {
	Sequence   uint64
	Collection string
	// Whole is set if the collection was created, replaced or dropped.
	Whole   bool
	Dropped bool
	// Configured is set if only settings changed.
	Configured bool
	// Touched holds the geometries before and after the change, or boxes around them.
	Touched []geo.Geometry
}

type watchers struct {
	mu        sync.Mutex
	listeners []*func(Event)
}

// Watch calls listen for each change, in order: after it is published and before it is answered.
func (c *Committer) Watch(listen func(Event)) (stop func()) {
	w := &c.watchers
	w.mu.Lock()
	defer w.mu.Unlock()
	w.listeners = append(w.listeners, &listen)
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.listeners = slices.DeleteFunc(w.listeners, func(l *func(Event)) bool { return l == &listen })
	}
}

func (w *watchers) announce(events []Event) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, listen := range w.listeners {
		for _, event := range events {
			(*listen)(event)
		}
	}
}
