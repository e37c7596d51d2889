package tiles

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"plat/internal/cores"
	"plat/internal/geometry/derive"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/prefetch"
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
	// runsPerHelper is the least work that repays waking a core.
	runsPerHelper = 16
)

// drawing is one pass over a layer. Helpers on other cores draw runs ahead of the
// renderer, which takes them in order, so the outcome does not depend on who drew what.
type drawing struct {
	ctx    context.Context
	layer  *layer
	frames []mercator.Frame
	form   derive.Form
	manner

	runs []run
	// claimed counts the runs that have been begun. A helper touches nothing else until it has one.
	claimed atomic.Int64
	undrawn sync.WaitGroup
	// abandoned is set after an error, when the remaining runs are left empty.
	abandoned atomic.Bool
}

// manner says how a layer is drawn.
type manner struct {
	step int32
	// A stride above 1 draws a sample of the runs.
	stride int
	// spread lets the stand-ins of crowded polygons overlap, for a client that cannot know their counts.
	spread bool
}

// run holds the tile geometry of some features.
type run struct {
	pieces []piece
	points []grid.Point
	ends   []int
	// lent is the piece that is being emitted.
	lent  grid.Paths
	err   error
	drawn atomic.Bool
}

// piece is a feature or, for a collection, one member. Its geometry ends at these places in its run.
type piece struct {
	choice *thin.Choice
	// record may be missing from a piece that follows another of its group.
	record page.Record
	// id and properties are the record's, looked up by the core that has its row at hand.
	id, properties []byte
	// dimension is -1 for no geometry.
	dimension    int
	points, ends int
}

type tools struct {
	pen     draw.Pen
	scratch shape.Shape
	records [runLength]page.Record
	kinds   [runLength]geo.Kind
	// boxes is only written, which brings each from memory before the pen asks for it.
	boxes [runLength]geo.Box
}

var toolPool = sync.Pool{New: func() any { return new(tools) }}

// emitter takes one piece of tile geometry, which lasts only for the call.
type emitter func(p *piece, paths *grid.Paths) error

// draw calls emit for each piece of tile geometry.
func (r *renderer) draw(l *layer, m manner, emit emitter) error {
	count := (len(l.choices) + runLength*m.stride - 1) / (runLength * m.stride)
	if len(r.runs) < count {
		r.runs = make([]run, count*5/4)
	}
	ctx := r.meter.Context()
	d := &drawing{ctx: ctx, layer: l, frames: r.frames, form: r.terms.Form, manner: m, runs: r.runs[:count]}
	d.undrawn.Add(count)
	for range min(cores.Count()-1, mostHelpers, count/runsPerHelper) {
		go d.help()
	}
	var err error
	// Even after an error every run is awaited, since the next drawing reuses them.
	for i := range d.runs {
		run := &d.runs[i]
		d.await(run)
		if err == nil {
			err = run.emitTo(&r.meter, emit)
		}
		if err != nil {
			d.abandoned.Store(true)
		}
		clear(run.pieces) // They would keep their pages in memory.
		run.drawn.Store(false)
	}
	if err != nil {
		return err
	}
	return ctx.Err() // A pen or a canvas that was stopped has left things out.
}

func (d *drawing) help() {
	for d.drawNext() {
		// Each call has drawn a run.
	}
}

// await draws other runs until this one is drawn.
func (d *drawing) await(run *run) {
	// A helper is mostly about to finish, and sleeping would take longer than that.
	const patience = 200
	spins := 0
	for !run.drawn.Load() {
		if d.drawNext() {
			continue
		}
		spins++
		if spins > patience {
			d.undrawn.Wait()
		}
		runtime.Gosched()
	}
}

// drawNext draws the first run that nobody has begun, and reports whether there was one.
func (d *drawing) drawNext() bool {
	i := int(d.claimed.Add(1)) - 1
	if i >= len(d.runs) {
		return false
	}
	d.drawRun(i)
	return true
}

// drawRun leaves any failure, even a panic, in the run's err.
func (d *drawing) drawRun(i int) {
	run := &d.runs[i]
	t := toolPool.Get().(*tools)
	defer func() {
		if cause := recover(); cause != nil {
			run.err = fmt.Errorf("drawing the tile failed: %v", cause)
		} else {
			clear(t.records[:])
			t.scratch = shape.Shape{}
			t.pen.Release()
			toolPool.Put(t)
		}
		run.drawn.Store(true)
		d.undrawn.Done()
	}()
	run.pieces = run.pieces[:0]
	run.points = run.points[:0]
	run.ends = run.ends[:0]
	run.err = d.ctx.Err()
	if run.err != nil || d.abandoned.Load() {
		return
	}
	t.pen.Meter = halt.On(d.ctx)
	t.pen.Step = d.step
	choices := d.layer.choices[i*runLength*d.stride:]
	choices = choices[:min(len(choices), runLength)]
	if choices[0].Group != 0 && d.layer.HasOnlyPoints() {
		run.err = d.drawGatheredPoints(t, choices, run)
		return
	}
	run.err = d.fetch(t, choices)
	for k := 0; k < len(choices) && run.err == nil; k++ {
		run.err = d.drawChoice(t, &choices[k], t.records[k], run)
	}
}

// drawGatheredPoints reads few features. Of all but a group's first only the place is wanted,
// which the index mostly has to the grid's precision; and each may lie in a page of its own.
func (d *drawing) drawGatheredPoints(t *tools, choices []thin.Choice, into *run) error {
	for k := range choices {
		choice := &choices[k]
		follows := k > 0 && choice.Group != 0 && choice.Group == choices[k-1].Group
		if follows {
			t.pen.Frame = &d.frames[choice.Frame]
			if dot, sure := t.pen.DotWithin(choice.Box()); sure {
				into.add(piece{choice: choice}, dot)
				continue
			}
		}
		found, err := d.layer.Collection.Record(choice.Entry)
		if err != nil {
			return err
		}
		if err := d.drawChoice(t, choice, page.Record(found), into); err != nil {
			return err
		}
	}
	return nil
}

// fetch finds the features, and has their vertices brought from memory all at once.
func (d *drawing) fetch(t *tools, choices []thin.Choice) error {
	for k := range choices {
		found, err := d.layer.Collection.Record(choices[k].Entry)
		if err != nil {
			return err
		}
		t.records[k] = page.Record(found)
	}
	// These loads do not wait for each other.
	for k := range choices {
		t.kinds[k] = t.records[k].Kind()
	}
	for k := range choices {
		if choices[k].StandIn && t.kinds[k].Dimension() == 2 {
			continue
		}
		item := t.records[k].Item()
		prefetch.Slice(item.Geometry.XY)
		if t.kinds[k] == geo.KindPoint {
			continue
		}
		prefetch.Slice(item.Geometry.Ends)
		t.boxes[k] = t.records[k].Box()
	}
	return nil
}

func (d *drawing) drawChoice(t *tools, choice *thin.Choice, record page.Record, into *run) error {
	if t.pen.Meter.Stops(halt.FeatureSteps(record.Bytes())) {
		return d.ctx.Err()
	}
	t.pen.Frame = &d.frames[choice.Frame]
	p := piece{choice: choice, record: record, dimension: record.Kind().Dimension()}
	p.id = record.ID()
	p.properties = record.Properties()
	switch {
	case d.form == derive.AsNone:
		p.dimension = -1
		into.add(p, new(grid.Paths))
	case record.Kind() == geo.KindPoint: // It is its own label, centroid, box and hull.
		into.add(p, t.pen.Dot(record.Item().Geometry.XY[0]))
	case d.form != derive.AsStored:
		d.drawForm(t, p, into)
	case choice.StandIn && p.dimension == 2:
		into.add(p, t.pen.Patch(d.crowdOf(choice), choice.Entry.ID))
	case choice.StandIn && p.dimension == 1 && t.pen.IsTiny(record.Box()):
		line := record.Item().Geometry
		into.add(p, t.pen.Stretch(&line, d.crowdOf(choice)))
	default:
		t.drawShape(t.pen.ShapeOf(record), p, into)
	}
	return nil
}

func (d *drawing) crowdOf(choice *thin.Choice) draw.Crowd {
	crowd := draw.Crowd{Reach: drawnRect(choice.Reach), Room: drawnRect(choice.Reach), Count: int(choice.Count)}
	if d.spread && d.form == derive.AsStored {
		crowd.Room = drawnRect(choice.Room)
	}
	return crowd
}

func drawnRect(r thin.Rect) draw.Rect {
	return draw.Rect{Left: int32(r.Left), Top: int32(r.Top), Right: int32(r.Right), Bottom: int32(r.Bottom)}
}

// drawForm draws what is derived from a feature's geometry.
func (d *drawing) drawForm(t *tools, p piece, into *run) {
	var g geo.Geometry
	// A polygon's box or hull is a polygon, and a patch needs to know no more.
	isArea := p.dimension == 2 && (d.form == derive.AsBox || d.form == derive.AsHull)
	if !isArea || !p.choice.StandIn {
		g = formOf(&t.pen.Meter, d.form, p.record, &t.scratch)
		isArea = g.Kind.Dimension() == 2
	}
	if isArea && p.choice.StandIn {
		p.dimension = 2
		into.add(p, t.pen.Patch(d.crowdOf(p.choice), p.choice.Entry.ID))
	} else if g.Kind != geo.KindNone {
		t.drawShape(shape.New(g), p, into)
	}
}

func (t *tools) drawShape(s *shape.Shape, p piece, into *run) {
	s.EachPart(func(part *shape.Shape) {
		p.dimension = part.Kind.Dimension()
		into.add(p, t.pen.Draw(part))
	})
}

func (r *run) add(p piece, paths *grid.Paths) {
	if len(paths.Points) == 0 && p.dimension >= 0 {
		return
	}
	r.points = append(r.points, paths.Points...)
	r.ends = append(r.ends, paths.Ends...)
	p.points = len(r.points)
	p.ends = len(r.ends)
	r.pieces = append(r.pieces, p)
}

func (r *run) emitTo(m *halt.Meter, emit emitter) error {
	// Another core may have drawn them.
	for i := range r.pieces {
		if p := &r.pieces[i]; p.choice.Group == 0 {
			prefetch.Slice(p.id)
			prefetch.Slice(p.properties)
		}
	}
	last := new(piece)
	paths := &r.lent
	for i := range r.pieces {
		p := &r.pieces[i]
		paths.Points = r.points[last.points:p.points]
		paths.Ends = r.ends[last.ends:p.ends]
		if m.Stops(len(paths.Points) + len(p.properties)/halt.BytesPerStep) {
			return m.Err()
		}
		if err := emit(p, paths); err != nil {
			return err
		}
		last = p
	}
	return r.err
}
