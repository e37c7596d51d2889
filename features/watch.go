package features

import (
	"slices"
	"sync"
)

// Event announces one change.
type Event struct {
	// Sequence rises by one with each change, across collections and restarts.
	Sequence   uint64
	Collection string
	// Whole is set if the collection was created, replaced or dropped.
	Whole   bool
	Dropped bool
	// Configured is set if only settings changed.
	Configured bool
	// Touched holds the geometries before and after the change or, for a large
	// append, boxes around them.
	Touched []Geometry
}

// Watch calls listen for each change, in order, after new snapshots show it and
// before its writer is answered. Every write waits for listen, so it must be
// quick and must not write. Call stop to end it.
func (db *DB) Watch(listen func(Event)) (stop func()) {
	w := &db.watchers
	w.mu.Lock()
	defer w.mu.Unlock()
	w.listeners = append(w.listeners, &listen)
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.listeners = slices.DeleteFunc(w.listeners, func(l *func(Event)) bool { return l == &listen })
	}
}

type watchers struct {
	mu        sync.Mutex
	listeners []*func(Event)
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
