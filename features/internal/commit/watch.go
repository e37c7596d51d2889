package commit

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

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
	// announced is the last change that all have heard of. heard, unless nil, is closed when it rises.
	announced atomic.Uint64
	heard     chan struct{}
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

func (w *watchers) announce(events []Event, sequence uint64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, listen := range w.listeners {
		for _, event := range events {
			(*listen)(event)
		}
	}
	w.announced.Store(sequence)
	if w.heard != nil {
		close(w.heard)
		w.heard = nil
	}
}

// Announced returns the number of the last change that every watcher has heard of.
func (c *Committer) Announced() uint64 { return c.watchers.announced.Load() }

// Await returns once that change has been announced, or the context ends.
func (c *Committer) Await(ctx context.Context, sequence uint64) error {
	w := &c.watchers
	for w.announced.Load() < sequence {
		w.mu.Lock()
		if w.heard == nil {
			w.heard = make(chan struct{})
		}
		heard := w.heard
		w.mu.Unlock()
		if w.announced.Load() >= sequence {
			return nil
		}
		select {
		case <-heard:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}
