package lookup

import (
	"context"

	"plat/features/internal/layer"
)

// Index is one state of a derived index. It never changes.
type Index interface {
	// Bytes is about how much memory it holds.
	Bytes() int64
}

// Recipe is a kind of index, with its terms. It must be comparable, since it names the index.
type Recipe interface {
	// Name is for people.
	Name() string
	// Derive returns the index of a layer. With an error, it may return the part that is done.
	Derive(ctx context.Context, job Job) (Index, error)
}

// Order asks for an index that depends on more than its name: on what the asker needs of it.
type Order struct {
	// Key names the index, and must be comparable.
	Key any
	// Derive is as a [Recipe]'s.
	Derive func(ctx context.Context, job Job) (Index, error)
	// Serves, unless nil, reports whether an index of the layer will do. If not, another is derived from it.
	Serves func(Index) bool
}

// Job is what an index is derived from.
type Job struct {
	Layer *layer.Layer
	// From, unless nil, is an index or part of one, of a state that differs only in the slots Changed.
	From    Index
	Changed []layer.Slot
	// Limit is the most bytes that the index may take.
	Limit int64
}

// TooLargeError ends the deriving of an index that would pass its limit.
type TooLargeError struct {
	// Bytes is about what it would take.
	Bytes int64
}

func (*TooLargeError) Error() string { return "the index does not fit in memory" }
