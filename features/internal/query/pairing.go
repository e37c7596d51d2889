package query

import (
	"cmp"
	"context"
	"iter"
	"math"
	"sync"

	"plat/features/internal/layer"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// joinBatch is how many candidate pairs one core refines at a time.
const joinBatch = 1024

type joinMode struct {
	// measured asks for distances.
	measured bool
	// grouped asks for each left feature, as a pair with no right, and then its matches.
	grouped bool
	// batch overrides joinBatch, for work that is heavy per pair.
	batch int
}

// prospect is two features whose boxes are close enough, or a left one alone.
type prospect struct {
	left, right layer.Slot
	alone       bool
}

// pairing is one run of a join. One goroutine finds prospects in the indexes, and the rest refine them.
type pairing struct {
	*Join
	joinMode
	ctx           context.Context
	lefts, rights subset
}

var pairBuffers = sync.Pool{New: func() any { return new([]Pair) }}

// runJoin yields, in order, what finish makes of each batch of matches.
// finish runs on any core, and must not keep the slice.
func runJoin[T any](ctx context.Context, j *Join, mode joinMode, finish func([]Pair) (T, error)) iter.Seq2[T, error] {
	p := &pairing{Join: j, joinMode: mode, ctx: ctx}
	size := cmp.Or(mode.batch, joinBatch)
	if j.nearest != nil {
		size = max(size/8/j.nearest.k, 1)
	}
	return pipeline.Map(pipeline.Batches(p.prospects, size), func(batch []prospect) (T, error) {
		buffer := pairBuffers.Get().(*[]Pair)
		defer func() {
			clear(*buffer)
			pairBuffers.Put(buffer)
		}()
		pairs, err := p.refine(batch, (*buffer)[:0])
		*buffer = pairs
		if err != nil {
			var none T
			return none, err
		}
		return finish(pairs)
	})
}

func (p *pairing) prospects(yield func(prospect, error) bool) {
	err := p.findProspects(func(next prospect) bool { return yield(next, nil) })
	if err != nil {
		yield(prospect{}, err)
	}
}

func (p *pairing) findProspects(yield func(prospect) bool) (err error) {
	p.lefts, err = findSubset(p.ctx, p.left.Layer, p.left.criteria)
	if err != nil {
		return err
	}
	p.rights, err = findSubset(p.ctx, p.right.Layer, p.right.criteria)
	if err != nil {
		return err
	}
	fewLefts := p.lefts.count < p.left.Len()/8
	if p.grouped || p.nearest != nil || p.reach != nil || fewLefts {
		return p.byLeft(yield)
	}
	return p.byTrees(yield)
}

func (p *pairing) allows(left, right layer.Slot) bool {
	return p.rights.has(right) && (!p.excludeSelf || left != right)
}

// byTrees walks both trees together.
func (p *pairing) byTrees(yield func(prospect) bool) error {
	skipped := 0
	for a, b := range index.Join(p.left.Tree(), p.right.Tree()) {
		left, right := layer.SlotOf(a.ID), layer.SlotOf(b.ID)
		if p.lefts.has(left) && p.allows(left, right) {
			if !yield(prospect{left: left, right: right}) {
				return nil
			}
			continue
		}
		skipped++
		if skipped%joinBatch == 0 && p.ctx.Err() != nil {
			return p.ctx.Err()
		}
	}
	return nil
}

// byLeft searches the right tree for each left feature in turn.
func (p *pairing) byLeft(yield func(prospect) bool) error {
	announce := p.grouped || p.nearest != nil
	for left := range p.lefts.slots() {
		if announce && !yield(prospect{left: left, alone: true}) {
			return nil
		}
		if p.nearest != nil {
			continue // The search is heavy, and so is left to refine.
		}
		r, err := p.left.Record(left)
		if err != nil {
			return err
		}
		if err := p.ctx.Err(); err != nil {
			return err
		}
		if !p.searchRight(left, r.Box(), yield) {
			return nil
		}
	}
	return nil
}

// searchRight yields the prospects of a left feature with that box, and reports whether to go on.
func (p *pairing) searchRight(left layer.Slot, box geo.Box, yield func(prospect) bool) bool {
	if box.IsEmpty() {
		return true
	}
	windows := []geo.Box{box}
	if p.reach != nil {
		windows = sphere.Around(box, *p.reach)
	}
	for i, window := range windows {
		for entry := range p.right.Tree().Search(layer.IndexBox(window)) {
			right := layer.SlotOf(entry.ID)
			repeated := i > 0 && entry.Box.Intersects(layer.IndexBox(windows[0]))
			if repeated || !p.allows(left, right) {
				continue
			}
			if !yield(prospect{left: left, right: right}) {
				return false
			}
		}
	}
	return true
}

// refine appends the prospects that are matches.
func (p *pairing) refine(batch []prospect, pairs []Pair) (_ []Pair, err error) {
	var leftScratch, rightScratch shape.Shape
	var left page.Record
	var leftShape *shape.Shape
	for i, next := range batch {
		if i == 0 || next.left != batch[i-1].left {
			left, err = p.left.Record(next.left)
			if err != nil {
				return pairs, err
			}
			leftShape = left.Shape(&leftScratch)
		}
		if i%32 == 0 && p.ctx.Err() != nil {
			return pairs, p.ctx.Err()
		}
		if next.alone {
			pairs, err = p.refineAlone(next.left, left, leftShape, pairs)
			if err != nil {
				return pairs, err
			}
			continue
		}
		right, err := p.right.Record(next.right)
		if err != nil {
			return pairs, err
		}
		if metres, matches := p.match(leftShape, right.Shape(&rightScratch)); matches {
			pairs = append(pairs, Pair{Left: left, Right: right, Metres: metres})
		}
	}
	return pairs, nil
}

func (p *pairing) match(left, right *shape.Shape) (metres float64, matches bool) {
	if p.reach == nil || !p.measured {
		return 0, p.test(p.ctx, left, right)
	}
	haversine := sphere.Between(new(halt.Meter), left, right, p.limit)
	if math.IsInf(haversine, 1) {
		return 0, false
	}
	return sphere.Metres(haversine), true
}

func (p *pairing) refineAlone(slot layer.Slot, left page.Record, from *shape.Shape, pairs []Pair) ([]Pair, error) {
	if p.grouped {
		pairs = append(pairs, Pair{Left: left})
	}
	if p.nearest == nil || from.Box.IsEmpty() {
		return pairs, nil
	}
	allowed := func(right layer.Slot) bool { return p.allows(slot, right) }
	err := p.nearest.run(p.ctx, from, allowed, func(right page.Record, metres float64) {
		pairs = append(pairs, Pair{Left: left, Right: right, Metres: metres})
	})
	return pairs, err
}
