package join

import (
	"cmp"
	"context"
	"iter"
	"sync"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/pipeline"
)

// joinBatch is how many candidate pairs one core refines at a time.
const joinBatch = 1024

type joinMode struct {
	// measured asks for distances.
	measured bool
	// grouped asks for each left feature, as a pair with no right, and then its matches.
	grouped bool
	// counted lets a left feature come as a pair with no right and a tally, in place of its matches.
	counted bool
	// batch overrides joinBatch, for work that is heavy per pair.
	batch int
}

// prospect is two features whose boxes are close enough, or a left one alone.
type prospect struct {
	left, right layer.Slot
	alone       bool
	// tallied is set for a left one whose matches are to be counted.
	tallied bool
}

// pairing is one run of a join. One goroutine finds prospects in the indexes, and the rest refine them.
type pairing struct {
	*Join
	joinMode
	ctx           context.Context
	lefts, rights query.Subset
	crowds        *crowdIndex
}

var pairBuffers = sync.Pool{New: func() any { return new([]Pair) }}

// runJoin yields, in order, what finish makes of each batch of matches.
// finish runs on any core, and must not keep the slice.
func runJoin[T any](ctx context.Context, j *Join, mode joinMode, finish func([]Pair) (T, error)) iter.Seq2[T, error] {
	p := &pairing{Join: j, joinMode: mode, ctx: ctx}
	size := cmp.Or(mode.batch, joinBatch)
	if j.nearest != nil {
		size = max(size/8/j.nearest.K, 1)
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
	p.lefts, err = query.NewPlanner(p.ctx, p.left.Layer, p.indexes).Subset(&p.left.criteria)
	if err != nil {
		return err
	}
	p.rights, err = query.NewPlanner(p.ctx, p.right.Layer, p.indexes).Subset(&p.right.criteria)
	if err != nil {
		return err
	}
	p.crowds = p.newCrowdIndex()
	fewLefts := p.lefts.Count < p.left.Len()/8
	if p.grouped || p.nearest != nil || p.reach != nil || fewLefts {
		return p.byLeft(yield)
	}
	return p.byTrees(yield)
}

func (p *pairing) allows(left, right layer.Slot) bool {
	return p.rights.Has(right) && (!p.excludeSelf || left != right)
}

// byTrees walks both trees together.
func (p *pairing) byTrees(yield func(prospect) bool) error {
	meter := halt.On(p.ctx)
	for a, b := range index.Join(p.left.Tree(), p.right.Tree()) {
		left, right := layer.SlotOf(a.ID), layer.SlotOf(b.ID)
		if p.lefts.Has(left) && p.allows(left, right) {
			if !yield(prospect{left: left, right: right}) {
				return nil
			}
			continue
		}
		if meter.Stops(1) {
			return meter.Err()
		}
	}
	return nil
}

// byLeft searches the right tree for each left feature in turn.
func (p *pairing) byLeft(yield func(prospect) bool) error {
	meter := halt.On(p.ctx)
	for left := range p.lefts.Slots() {
		if p.nearest != nil {
			// The search is heavy, and so is left to refine.
			if !yield(prospect{left: left, alone: true}) {
				return nil
			}
			continue
		}
		r, err := query.Read(&meter, p.left.Layer, left)
		if err != nil {
			return err
		}
		if !p.searchRight(&meter, left, r.Box(), yield) {
			break
		}
	}
	return meter.Err()
}

// searchRight yields the prospects of a left feature with that box, and reports whether to go on.
func (p *pairing) searchRight(m *halt.Meter, left layer.Slot, box geo.Box, yield func(prospect) bool) bool {
	alone := prospect{left: left, alone: true}
	if box.IsEmpty() {
		return !p.grouped || yield(alone)
	}
	windows := []geo.Box{box}
	if p.reach != nil {
		windows = sphere.Around(box, *p.reach)
	}
	if p.worthTallying(box, windows) {
		alone.tallied = true
		return yield(alone)
	}
	if p.grouped && !yield(alone) {
		return false
	}
	visits := 0
	for i, window := range windows {
		for entry := range p.right.Tree().Search(layer.IndexBox(window)) {
			visits++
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
	p.crowds.note(visits)
	return !m.Stops(visits)
}
