// Package thin chooses what a tile shows, so that its cost follows its pixels.
//
// A feature that is smaller than a cell of a fixed grid competes for each cell
// that its box touches, and the largest wins. The winner stands in for the rest:
// it is drawn over as much of the cell as they all reach.
//
//	┌────────┬────────┐      ┌────────┬────────┐
//	│ ▪  ██  │        │      │ ██████ │        │
//	│  ▪    ▪▪   ▪    │  ─▶  │ ███████▓▓▓▓▓    │
//	└────────┴────────┘      └────────┴────────┘
//
// A feature of a few pixels that is buried in a pile of larger ones competes too.
//
// The outcome depends on the features alone, never on the index's shape or the
// order of visits, and a feature takes part only if its geometry reaches the tile.
// So each branch of the index can be thinned once, and that sketch used for all below it.
package thin

import (
	"context"

	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/prefetch"
	"plat/internal/store/page"
	"plat/tiles/internal/mercator"
)

// Choice is a feature to draw.
type Choice struct {
	Entry index.Entry
	// Frame is its place in the tile's frames.
	Frame int
	// StandIn is set if it is to be drawn over Reach rather than as it is.
	StandIn bool
	Reach   Rect
}

// Chooser holds buffers between calls. What it returns lasts until its next call.
type Chooser struct {
	Source
	meter   halt.Meter
	err     error
	scratch shape.Shape

	choices, sorted []Choice
	order           []hilbert.Keyed
	sieve           sieve
	// alike finds the choice for the large features that span the same cells.
	alike map[Rect]int
}

func (c *Chooser) start(ctx context.Context, source Source) {
	c.Source = source
	c.meter = halt.On(ctx)
	c.err = nil
	c.choices = c.choices[:0]
}

// DropFilter lets go of the filter, which only All and Thin need, and which may be large.
func (c *Chooser) DropFilter() { c.Source = Source{Collection: c.Collection} }

// Release lets go of the data, so that a pooled Chooser keeps none alive.
func (c *Chooser) Release() {
	c.Source = Source{}
	c.meter = halt.Meter{}
	c.scratch = shape.Shape{}
}

func search(window geo.Box) index.Box {
	return index.Enclose(window.MinX, window.MinY, window.MaxX, window.MaxY)
}

func within(window *geo.Box, b index.Box) bool {
	return window.Covers(geo.Box{
		MinX: float64(b.MinX), MinY: float64(b.MinY),
		MaxX: float64(b.MaxX), MaxY: float64(b.MaxY),
	})
}

// surelyReaches reports whether the window holds a whole side of the box, since a vertex lies on each.
func surelyReaches(window *geo.Box, b index.Box) bool {
	minX, minY, maxX, maxY := float64(b.MinX), float64(b.MinY), float64(b.MaxX), float64(b.MaxY)
	holdsWidth := window.MinX <= minX && maxX <= window.MaxX
	holdsHeight := window.MinY <= minY && maxY <= window.MaxY
	// The box was rounded outward, by less than this.
	const rounding = 360.0 / (1 << 23)
	switch {
	case holdsWidth && holdsHeight:
		return true
	case holdsWidth:
		return window.MinY <= minY && minY+rounding <= window.MaxY || maxY <= window.MaxY && window.MinY <= maxY-rounding
	case holdsHeight:
		return window.MinX <= minX && minX+rounding <= window.MaxX || maxX <= window.MaxX && window.MinX <= maxX-rounding
	}
	return false
}

func (c *Chooser) passes(e index.Entry) bool {
	if c.filter == nil {
		return true
	}
	passes, err := c.filter.Passes(e)
	if err != nil {
		c.err = err
		return false
	}
	return passes
}

// reaches reads the feature only if its box does not tell.
func (c *Chooser) reaches(e index.Entry, window *geo.Box) bool {
	if surelyReaches(window, e.Box) {
		return true
	}
	found, err := c.Collection.Record(e)
	if err != nil {
		c.err = err
		return false
	}
	record := page.Record(found)
	if c.fails(halt.FeatureSteps(record.Bytes())) {
		return false
	}
	// To try some vertices first mostly spares it the index of a large shape.
	const tries = 8
	vertices := record.Item().Geometry.XY
	prefetch.Slice(vertices)
	for i := 0; i < len(vertices); i += len(vertices)/tries + 1 {
		if window.Holds(vertices[i]) {
			return true
		}
	}
	return record.Shape(&c.scratch).IntersectsBox(*window)
}

// fails counts the steps, and reports whether the choosing has failed or must stop.
func (c *Chooser) fails(steps int) bool {
	if c.err == nil && c.meter.Stops(steps) {
		c.err = c.meter.Err()
	}
	return c.err != nil
}

// All returns every feature of the tile, and false if there are more than most.
func (c *Chooser) All(ctx context.Context, source Source, frames []mercator.Frame, most int) ([]Choice, bool, error) {
	c.start(ctx, source)
	for i := range frames {
		for e := range c.tree.Search(search(frames[i].Window)) {
			if c.passes(e) && c.reaches(e, &frames[i].Window) {
				c.choices = append(c.choices, Choice{Entry: e, Frame: i})
			}
			if len(c.choices) > most || c.err != nil {
				return nil, false, c.err
			}
		}
	}
	return c.inOrder(), true, nil
}

// Thin returns the features that are at least a pixel wide or high and not buried, and the stand-ins for the rest.
func (c *Chooser) Thin(ctx context.Context, source Source, frames []mercator.Frame) ([]Choice, error) {
	c.start(ctx, source)
	for i := range frames {
		// A small feature that touches any but the outermost pixels is sure to reach the tile.
		c.sieve.reset(viewOf(&frames[i]), inset(mercator.Pixel))
		c.survey(&frames[i].Window)
		if c.err != nil {
			return nil, c.err
		}
		c.sieve.settle()
		for _, e := range c.sieve.kept {
			c.choices = append(c.choices, Choice{Entry: e, Frame: i})
		}
		c.chooseWinners(i)
	}
	return c.inOrder(), nil
}

func (c *Chooser) chooseWinners(frame int) {
	for _, i := range c.sieve.used {
		m := &c.sieve.all[i]
		c.choices = append(c.choices, Choice{Entry: m.entry, Frame: frame, StandIn: true, Reach: m.reach})
	}
}

// branchSteps is about the work of taking a branch's sketch.
const branchSteps = 256

// survey puts the window's features in the sieve, whole branches at a time where it can.
func (c *Chooser) survey(window *geo.Box) {
	enter := func(box index.Box, b index.Branch) bool {
		if c.fails(branchSteps) {
			return false
		}
		if c.filter != nil {
			return true // A sketch knows nothing of filters.
		}
		taken := c.takeBranch(box, b, window)
		return !taken
	}
	for e := range c.tree.Survey(search(*window), enter) {
		c.consider(&e, window)
		if c.fails(1) {
			return
		}
	}
}

// consider asks a selective filter first. Any other is asked last, since it may read the feature.
func (c *Chooser) consider(e *index.Entry, window *geo.Box) {
	if c.selective && !c.passes(*e) {
		return
	}
	passed := c.selective || c.filter == nil
	s := &c.sieve
	box := inWorld(&e.Box)
	reach, size, _ := s.place(&box)
	if size >= mercator.Pixel {
		if (passed || c.passes(*e)) && c.reaches(*e, window) {
			s.take(e, reach, size)
		}
		return
	}
	reach = reach.clip(s.arena)
	if reach.empty() {
		return
	}
	if passed || s.changedBy(e, reach) && c.passes(*e) {
		s.offer(e, reach)
	}
}

// takeBranch accounts for all the features below a branch, and reports false if it cannot.
func (c *Chooser) takeBranch(box index.Box, b index.Branch, window *geo.Box) bool {
	s := &c.sieve
	world := inWorld(&box)
	_, size, _ := s.place(&world)
	if size > viewSide {
		return false // It has none, and finding that out would sketch all that is below it.
	}
	sketchAhead(c.meter.Context(), b, s.zoom)
	a := albumOf(&c.meter, b, s.zoom)
	if a == nil {
		return c.fails(0)
	}
	k := a.at(s.zoom)
	if k == nil {
		return false
	}
	if k.buried {
		extent := inWorld(&a.extent)
		if !s.holds(&extent) || !within(window, a.extent) {
			return false
		}
	}
	s.takeWinners(k)
	near := search(*window)
	for i := range k.kept {
		if e := &k.kept[i]; e.Box.Intersects(near) {
			c.consider(e, window)
		}
	}
	return true
}
