package features

import (
	"context"
	"slices"

	"plat/features/internal/commit"
)

// Event announces one change.
type Event struct {
	// Sequence rises by one with each change, across collections and restarts. It jumps when a
	// node catches up from its cluster's backup, and each collection then has an event with the same number.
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
	return db.committer.Watch(func(e commit.Event) { listen(publicEvent(e)) })
}

// Sequence returns the number of the last change that snapshots show and watchers have heard of.
func (db *DB) Sequence() uint64 { return db.committer.Announced() }

// Await returns once [DB.Sequence] has reached that number, or else with the context's error.
func (db *DB) Await(ctx context.Context, sequence uint64) error {
	return db.committer.Await(ctx, sequence)
}

func publicEvent(e commit.Event) Event {
	event := Event{
		Sequence:   e.Sequence,
		Collection: e.Collection,
		Whole:      e.Whole,
		Dropped:    e.Dropped,
		Configured: e.Configured,
	}
	event.Touched = slices.Grow(event.Touched, len(e.Touched))
	for _, g := range e.Touched {
		event.Touched = append(event.Touched, sealed(g))
	}
	return event
}
