// Package alike finds the features most like another, by values, shape or route.
//
// Each feature gives a row: a vector, or a line. The rows of a layer are a table (table.go), and
// over that stands a structure from package similar (structure.go). Both are one derived index.
// A structure only proposes: every distance in an answer is measured on the table, as a scan
// would measure it (scan.go), so the answer is the same with any kind of index, or with none.
package alike

import (
	"context"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/index/similar"
	"plat/internal/store/page"
)

// Search asks for the features of a layer that are most like one.
type Search struct {
	Layer *layer.Layer
	// Indexes may be nil.
	Indexes *lookup.Cache
	Terms
	Like *page.Item
	// K is how many to find. With 0, the search is only checked.
	K int
	// MaxDistance may be +Inf.
	MaxDistance float64
	Among       Among
	// Room is how many bytes a search that has no index may hold.
	Room int64
}

// Among is the features that may be in an answer.
type Among struct {
	Count int
	// Masks has a bit for each, by page. It is nil if they are all of the layer's.
	Masks []uint64
}

func (a Among) has(slot uint32) bool {
	return a.rowsOf(layer.Slot(slot).Page())>>layer.Slot(slot).Row()&1 == 1
}

func (a Among) rowsOf(pageNumber int) uint64 {
	switch {
	case a.Masks == nil:
		return ^uint64(0)
	case pageNumber < len(a.Masks):
		return a.Masks[pageNumber]
	}
	return 0
}

// Answer is what a search found.
type Answer struct {
	// Matches have slots for ids, which order equal distances.
	Matches []similar.Match
	Kind    similar.Kind
	// Skipped counts the features searched among that have nothing to compare.
	Skipped int
	similar.Work
}

// Run makes the search.
func (s *Search) Run(ctx context.Context) (Answer, error) {
	if err := s.settle(s.Layer, s.Like); err != nil {
		return Answer{}, err
	}
	if s.By == ByRoute {
		return s.routes(ctx)
	}
	return s.vectors(ctx)
}

// scanBelow is the share of a layer, as one in so many, under which measuring
// the features that a filter leaves costs less than searching a structure for them.
const scanBelow = 16

// usesStructure reports whether a kind would be of use. No bound helps to find the least alike.
func (s *Search) usesStructure(kind similar.Kind) bool {
	if kind == similar.Scan || s.Least {
		return false
	}
	return kind != similar.Auto || s.Among.Count >= s.Layer.Len()/scanBelow
}

// widening keeps a limit from losing, by its conversion, a distance that equals it.
const widening = 1 + 1e-12

// convert changes the distances to those that users see, and drops what was only within the widened limit.
func (a *Answer) convert(to func(float64) float64, maxDistance float64) {
	kept := a.Matches[:0]
	for _, m := range a.Matches {
		m.Distance = to(m.Distance)
		if m.Distance <= maxDistance {
			kept = append(kept, m)
		}
	}
	a.Matches = kept
}
