package features

import (
	"cmp"
	"context"
	"iter"
	"math"
	"sync"

	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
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

// candidate is two features whose boxes are close enough, or a left one alone.
type candidate struct {
	left, right slot
	alone       bool
}

// joinRun is one run of a join. One goroutine finds candidates in the indexes, and the rest refine them.
type joinRun struct {
	*Join
	joinMode
	ctx    context.Context
	chosen [2]subset
}

var pairBuffers = sync.Pool{New: func() any { return new([]Pair) }}

// runJoin yields, in order, what finish makes of each batch of matches. finish runs on any core, and must not keep the slice.
func runJoin[T any](ctx context.Context, j *Join, mode joinMode, finish func([]Pair) (T, error)) iter.Seq2[T, error] {
	run := &joinRun{Join: j, joinMode: mode, ctx: ctx}
	size := cmp.Or(mode.batch, joinBatch)
	if j.nearest != nil {
		size = max(size/8/j.nearest.k, 1)
	}
	return pipeline.Map(pipeline.Batches(run.candidates, size), func(batch []candidate) (_ T, err error) {
		pairs := pairBuffers.Get().(*[]Pair)
		defer func() {
			clear(*pairs)
			pairBuffers.Put(pairs)
		}()
		if *pairs, err = run.refine(batch, (*pairs)[:0]); err != nil {
			return *new(T), err
		}
		return finish(*pairs)
	})
}

func (r *joinRun) candidates(yield func(candidate, error) bool) {
	var lefts int
	var err error
	if r.chosen[0], lefts, err = r.left.subset(r.ctx, r.criteria[0]); err == nil {
		r.chosen[1], _, err = r.right.subset(r.ctx, r.criteria[1])
	}
	pass := func(c candidate) bool { return yield(c, nil) }
	switch {
	case err != nil:
	case r.grouped || r.nearest != nil || r.reach != nil || lefts < r.left.head.Features/8:
		err = r.byLeft(pass)
	default:
		err = r.byTrees(pass)
	}
	if err != nil {
		yield(candidate{}, err)
	}
}

func (r *joinRun) allows(left, right slot) bool {
	return r.chosen[1].has(right) && (!r.excludeSelf || left != right)
}

// byTrees walks both trees together.
func (r *joinRun) byTrees(yield func(candidate) bool) error {
	skipped := 0
	for a, b := range index.Join(r.left.tree, r.right.tree) {
		if left, right := slotOf(a.ID), slotOf(b.ID); !r.chosen[0].has(left) || !r.allows(left, right) {
			if skipped++; skipped%joinBatch == 0 && r.ctx.Err() != nil {
				return r.ctx.Err()
			}
		} else if !yield(candidate{left: left, right: right}) {
			break
		}
	}
	return nil
}

// byLeft searches the right tree for each left feature in turn.
func (r *joinRun) byLeft(yield func(candidate) bool) error {
	for left := range r.left.slotsOf(r.chosen[0]) {
		if (r.grouped || r.nearest != nil) && !yield(candidate{left: left, alone: true}) {
			return nil
		} else if r.nearest != nil {
			continue
		}
		record, err := r.left.record(left)
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return err
		}
		windows := []geo.Box{record.Box()}
		if windows[0].IsEmpty() {
			continue
		} else if r.reach != nil {
			windows = sphere.Around(windows[0], *r.reach)
		}
		for i, window := range windows {
			for e := range r.right.tree.Search(indexBox(window)) {
				repeated := i > 0 && e.Box.Intersects(indexBox(windows[0]))
				if right := slotOf(e.ID); !repeated && r.allows(left, right) && !yield(candidate{left: left, right: right}) {
					return nil
				}
			}
		}
	}
	return nil
}

func (r *joinRun) refine(batch []candidate, pairs []Pair) (_ []Pair, err error) {
	var scratch [2]shape.Shape
	var left, right page.Record
	var leftShape *shape.Shape
	for i, c := range batch {
		if i == 0 || c.left != batch[i-1].left {
			if left, err = r.left.record(c.left); err != nil {
				return pairs, err
			}
			leftShape = left.Shape(&scratch[0])
		}
		if i%32 == 0 && r.ctx.Err() != nil {
			return pairs, r.ctx.Err()
		}
		if c.alone {
			if pairs, err = r.refineAlone(c.left, Record(left), leftShape, pairs); err != nil {
				return pairs, err
			}
			continue
		}
		if right, err = r.right.record(c.right); err != nil {
			return pairs, err
		}
		if rightShape := right.Shape(&scratch[1]); r.reach != nil && r.measured {
			if haversine := sphere.Between(leftShape, rightShape, r.limit); !math.IsInf(haversine, 1) {
				pairs = append(pairs, Pair{Record(left), Record(right), sphere.Metres(haversine)})
			}
		} else if r.test(leftShape, rightShape) {
			pairs = append(pairs, Pair{Left: Record(left), Right: Record(right)})
		}
	}
	return pairs, nil
}

func (r *joinRun) refineAlone(at slot, left Record, from *shape.Shape, pairs []Pair) ([]Pair, error) {
	if r.grouped {
		pairs = append(pairs, Pair{Left: left})
	}
	if r.nearest == nil || from.Box.IsEmpty() {
		return pairs, nil
	}
	found, err := r.nearest.run(r.ctx, from, func(right slot) bool { return r.allows(at, right) }, nil)
	for _, n := range found {
		pairs = append(pairs, Pair{left, n.Record, n.Metres})
	}
	return pairs, err
}
