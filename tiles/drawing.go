package tiles

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"plat/internal/geometry/shape"
	"plat/internal/store/page"
	"plat/tiles/internal/draw"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/thin"
)

const (
	// runLength is how many neighbouring features are drawn as one piece of work.
	runLength   = 16
	mostHelpers = 3
)

// drawing is one pass over a layer. Helpers on other cores draw runs ahead of the
// renderer, which takes them in order, so the outcome does not depend on who drew what.
type drawing struct {
	ctx    context.Context
	layer  *layer
	frames []mercator.Frame
	step   int32
	stride int

	runs []run
	// claimed counts the runs that have been begun. A helper touches nothing else until it has one.
	claimed atomic.Int64
	undrawn sync.WaitGroup
}

// run holds the tile geometry of some features.
type run struct {
	pieces []piece
	points []grid.Point
	ends   []int
	err    error
	drawn  atomic.Bool
}

// piece is a feature or, for a collection, one member. Its geometry ends at these places in its run.
type piece struct {
	record       page.Record
	dimension    int
	points, ends int
}

type tools struct {
	pen     draw.Pen
	scratch shape.Shape
}

var toolPool = sync.Pool{New: func() any { return new(tools) }}

// draw calls emit for each piece of tile geometry. A stride above 1 draws a sample of the runs.
func (r *renderer) draw(l *layer, step int32, stride int, emit func(record page.Record, dimension int, paths *grid.Paths)) (err error) {
	count := (len(l.choices) + runLength*stride - 1) / (runLength * stride)
	if len(r.runs) < count {
		r.runs = make([]run, count*5/4)
	}
	d := &drawing{ctx: r.ctx, layer: l, frames: r.frames, step: step, stride: stride, runs: r.runs[:count]}
	d.undrawn.Add(count)
	for range min(runtime.GOMAXPROCS(0)-1, mostHelpers, count/2) {
		if !r.standby.give(d) {
			go d.help()
		}
	}
	r.standby.give(nothing)
	for i := range d.runs {
		run := &d.runs[i]
		// A helper is mostly about to finish, and sleeping would take longer than that.
		for spins := 0; !run.drawn.Load(); {
			if d.drawNext() {
				continue
			} else if spins++; spins > 200 {
				d.undrawn.Wait()
			}
			runtime.Gosched()
		}
		if err == nil {
			err = run.emitTo(emit)
		}
		clear(run.pieces) // They would keep their pages in memory.
		run.drawn.Store(false)
	}
	return err
}

// drawNext draws the first run that nobody has begun, and reports whether there was one.
func (d *drawing) drawNext() (found bool) {
	i := int(d.claimed.Add(1)) - 1
	if found = i < len(d.runs); !found {
		return false
	}
	run, t := &d.runs[i], toolPool.Get().(*tools)
	defer func() {
		if cause := recover(); cause != nil {
			run.err = fmt.Errorf("drawing the tile failed: %v", cause)
		} else {
			t.scratch = shape.Shape{}
			toolPool.Put(t)
		}
		run.drawn.Store(true)
		d.undrawn.Done()
	}()
	run.pieces, run.points, run.ends, run.err = run.pieces[:0], run.points[:0], run.ends[:0], d.ctx.Err()
	choices := d.layer.choices[i*runLength*d.stride:]
	for k := 0; k < min(len(choices), runLength) && run.err == nil; k++ {
		run.err = d.drawChoice(t, &choices[k], run)
	}
	return true
}

func (d *drawing) drawChoice(t *tools, choice *thin.Choice, into *run) error {
	found, err := d.layer.source.Collection.Record(choice.Entry)
	if err != nil {
		return err
	}
	record := page.Record(found)
	t.pen.Step, t.pen.Frame = d.step, &d.frames[choice.Frame]
	if dimension := record.Kind().Dimension(); choice.StandIn && dimension > 0 {
		reach := choice.Reach
		low, high := grid.Point{X: int32(reach.Left), Y: int32(reach.Top)}, grid.Point{X: int32(reach.Right), Y: int32(reach.Bottom)}
		into.add(record, dimension, t.pen.StandIn(record, low, high))
		return nil
	}
	record.Shape(&t.scratch).EachPart(func(part *shape.Shape) { into.add(record, part.Kind.Dimension(), t.pen.Draw(part)) })
	return nil
}

func (r *run) add(record page.Record, dimension int, paths *grid.Paths) {
	if len(paths.Points) > 0 {
		r.points, r.ends = append(r.points, paths.Points...), append(r.ends, paths.Ends...)
		r.pieces = append(r.pieces, piece{record, dimension, len(r.points), len(r.ends)})
	}
}

func (r *run) emitTo(emit func(page.Record, int, *grid.Paths)) error {
	var last piece
	var paths grid.Paths
	for _, p := range r.pieces {
		paths.Points, paths.Ends, last = r.points[last.points:p.points], r.ends[last.ends:p.ends], p
		emit(p.record, p.dimension, &paths)
	}
	return r.err
}
