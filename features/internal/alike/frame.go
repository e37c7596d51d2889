package alike

import (
	"context"
	"math"
	"slices"

	"plat/index/similar"
)

// frame is the scaling that an index of vectors was loaded with. Edits move the present scaling
// and users give other weights, so a search asks the frame how far the two can disagree.
type frame struct {
	scaling
	kind similar.Kind
	// shortest is the least length that a row in the index had before it was brought to 1.
	shortest float64
}

const (
	// entryBytes is about what any kind of index takes for an object, apart from the object itself.
	entryBytes = 96
	// reach is the greatest length of a vector in an index, whose square is well within a float32.
	reach = 1e15
	// rounding is a few times what a float32 loses of a value, and underflow is more than it loses of a tiny one.
	rounding  = 0x1p-21
	underflow = 1e-35
)

// frameOf is given the middles and ranges of the table's columns.
func frameOf(kind similar.Kind, present *scaling, t *table[float64], columns []column) *frame {
	f := &frame{scaling: *present, kind: kind, shortest: math.Inf(1)}
	if f.unit {
		for _, row := range t.allRows {
			if length := f.length(row); length > 0 {
				f.shortest = min(f.shortest, length)
			}
		}
		return f
	}
	// A float32 is most exact near 0, and has a narrow range.
	f.centre = make([]float64, t.width)
	widest := 0.0
	for i, c := range columns {
		f.centre[i] = c.mean
		widest = max(widest, (c.high-c.low)*f.weights[i])
	}
	if widest > 0 {
		f.weights = slices.Clone(f.weights)
		for i := range f.weights {
			f.weights[i] /= widest
		}
	}
	return f
}

func (f *frame) itemBytes() int64 { return entryBytes + 2*f.objectBytes() }

func (f *frame) objectBytes() int64 { return 4 * int64(len(f.weights)) }

func (f *frame) load(ctx context.Context, items []similar.Item[[]float32]) (*similar.Index[[]float32], error) {
	return similar.LoadVectors(ctx, f.kind, len(f.weights), items)
}

func (f *frame) object(row []float64) ([]float32, bool) {
	v, length := f.narrow(row)
	return v, v != nil && (!f.unit || length >= f.shortest)
}

// narrow returns a row as a vector for an index, or nil, and its length.
func (s *scaling) narrow(row []float64) ([]float32, float64) {
	length := s.length(row)
	stretch := 1.0
	if s.unit {
		stretch = 1 / length
	}
	if !(length*stretch <= reach) {
		return nil, length
	}
	v := make([]float32, len(row))
	for i := range v {
		v[i] = float32(s.place(row, i, stretch))
	}
	return v, length
}

// ratios returns the least and greatest ratio of a present weight to the frame's.
func (f *frame) ratios(present *scaling) (least, most float64) {
	least = math.Inf(1)
	for i, weight := range present.weights {
		if weight != 0 || f.weights[i] != 0 {
			least = min(least, weight/f.weights[i])
			most = max(most, weight/f.weights[i])
		}
	}
	if math.IsInf(least, 1) {
		return 1, max(most, 1)
	}
	return least, most
}

// bound is how a search is put to an index.
type bound struct {
	like []float32
	similar.Refinement
	// slackened is set if a new frame would prune better.
	slackened bool
}

// bound reports false if the index can say nothing of the present distances.
// No value of a row in the index has moved by more than drift.
func (f *frame) bound(present *scaling, like []float64, drift float64) (bound, bool) {
	least, most := f.ratios(present)
	view := f.scaling
	moved := 0.0
	if drift > 0 {
		for _, weight := range f.weights {
			moved = math.Hypot(moved, drift*weight)
		}
	}
	var b bound
	if f.unit {
		// Weights change an angle's chord by at most their greatest ratio to one another (Wielandt's inequality),
		// and moving a vector turns it by at most twice the move over its length.
		least, most = least/most, most/least
		view.centre = present.centre
		moved = 2 * (moved + f.length(present.centre)) / f.shortest
	}
	vector, length := view.narrow(like)
	if f.unit {
		length = 1
	}
	b.like = vector
	b.AtLeast = least * (1 - rounding)
	b.AtMost = most * (1 + rounding)
	b.Slack = moved + length*rounding + underflow
	b.slackened = moved > 0 || most > 1.05*least
	turnsTooFar := f.unit && moved >= 1
	return b, vector != nil && least > 0 && !turnsTooFar
}
