package bridge

import (
	"context"

	"plat/index"
	"plat/internal/geometry/geo"
)

// Package features sets these as it starts, for tiles. Each is given a *features.Collection.
var (
	// PrioritiesOf returns nil if the collection has no priority property.
	PrioritiesOf func(ctx context.Context, collection any) (Priorities, error)
	// NewSieve plans a CQL2 text filter for the entries whose boxes meet a box,
	// whose longitudes wrap as a query's do. It may build property indexes.
	NewSieve func(ctx context.Context, collection any, filter string, within geo.Box) (Sieve, error)
	// GeometryTypes is that of the collection's Info, which takes longer to make.
	GeometryTypes func(collection any) []string
)

// Priorities orders the entries of a collection's index by its priority property.
// It is safe for concurrent use.
type Priorities interface {
	// Of returns a number that is higher for a higher value, and 0 for none.
	Of(index.Entry) (uint64, error)
	// Epoch changes with the setting, and is never 0. Within one epoch, the priorities below
	// a branch of the index stay the same for as long as that keeps what [index.Derive] made.
	Epoch() uint64
}

// Sieve tests the entries of a collection's index against a filter. It is for one goroutine.
type Sieve interface {
	// Passes reports whether an entry's feature passes. Where property indexes can tell, it reads no feature.
	Passes(index.Entry) (bool, error)
	// Most is an upper bound on how many features pass, in the whole collection.
	Most() int
	// Entries returns the entries that meet the box and pass. It reads each, and so is for when they are few.
	Entries() ([]index.Entry, error)
}
