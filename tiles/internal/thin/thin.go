// Package thin chooses what a tile shows, so that its cost follows its pixels.
//
// A feature that is smaller than a cell of a fixed grid competes for each cell
// that its box touches. The highest priority wins, and lots are drawn among equals.
// The winner stands in for the rest: it is drawn over as much of the cell as they all reach.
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
	"plat/tiles/internal/mercator"
)

// Choice is a feature to draw.
type Choice struct {
	Entry index.Entry
	// Frame is its place in the tile's frames.
	Frame int
	// Reach is that of the features in the cells that it won. Room adds that of the cells which adjoin them.
	Reach, Room Rect
	// Count is how many features it stands for.
	// Unless the terms ask for it to be exact, it is only a guide to how dark to look.
	Count uint32
	// StandIn is set if it is to be drawn over Reach rather than as it is.
	StandIn bool
	// Group is 0, or the same for consecutive choices that are to be the parts of one feature: the first.
	Group int32
}

// Box holds the feature's geometry, and is a little larger.
func (c *Choice) Box() geo.Box { return widen(c.Entry.Box) }

// Chooser holds buffers between calls. What it returns lasts until its next call.
type Chooser struct {
	Source
	meter   halt.Meter
	err     error
	scratch shape.Shape

	choices, sorted []Choice
	order           []hilbert.Keyed
	sieve           sieve
	coarsening
}

func (c *Chooser) start(ctx context.Context, source Source) {
	c.Source = source
	c.meter = halt.On(ctx)
	c.err = nil
	c.choices = c.choices[:0]
	c.first = nil
	c.sieve.ranker = ranker{priorities: source.priorities}
}

// DropFilter lets go of the filter, which only All and Thin need, and which may be large.
func (c *Chooser) DropFilter() {
	c.tree = nil
	c.filter = nil
}

// Release lets go of the data, so that a pooled Chooser keeps none alive.
func (c *Chooser) Release() {
	c.Source = Source{}
	c.meter = halt.Meter{}
	c.scratch = shape.Shape{}
	c.sieve.ranker = ranker{}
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

// fails counts the steps, and reports whether the choosing has failed or must stop.
func (c *Chooser) fails(steps int) bool {
	if c.err == nil {
		c.err = c.sieve.err
	}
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
				c.choices = append(c.choices, Choice{Entry: e, Frame: i, Count: 1})
			}
			if len(c.choices) > most || c.err != nil {
				return nil, false, c.err
			}
		}
		c.chooseFarReaching(frames, i)
	}
	if len(c.choices) > most || c.err != nil {
		return nil, false, c.err
	}
	return c.inOrder(), true, nil
}

func (c *Chooser) chooseFarReaching(frames []mercator.Frame, frame int) {
	for e := range c.farReaching(&frames[frame].Window) {
		c.choices = append(c.choices, Choice{Entry: e, Frame: frame, Count: 1})
	}
}

// Thin returns the features that are at least a pixel wide or high and not buried, and the stand-ins for the rest.
func (c *Chooser) Thin(ctx context.Context, source Source, frames []mercator.Frame) ([]Choice, error) {
	c.start(ctx, source)
	for i := range frames {
		// A small feature that touches any but the outermost pixels is sure to reach the tile.
		c.sieve.reset(viewOf(&frames[i]), inset(mercator.Pixel))
		c.survey(&frames[i].Window)
		c.sieve.settle()
		c.chooseFarReaching(frames, i)
		if c.fails(0) {
			return nil, c.err
		}
		for k := range c.sieve.kept {
			c.choices = append(c.choices, Choice{Entry: c.sieve.kept[k].entry, Frame: i, Count: 1})
		}
		c.chooseWinners(i)
	}
	return c.inOrder(), nil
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
		c.consider(&e, 1, window)
		if c.fails(1) {
			return
		}
	}
}

// consider asks a selective filter first. Any other is asked last, since it may read the feature.
func (c *Chooser) consider(e *index.Entry, count uint32, window *geo.Box) {
	if c.selective && !c.passes(*e) {
		return
	}
	passed := c.selective || c.filter == nil
	s := &c.sieve
	box := inWorld(&e.Box)
	reach, size, _ := s.place(&box)
	m := mark{entry: *e, reach: reach, count: count, rank: s.rankOf(e)}
	if size >= mercator.Pixel {
		if (passed || c.passes(*e)) && c.reaches(*e, window) {
			s.take(&m, size)
		}
		return
	}
	if !s.confine(&m) {
		return
	}
	if passed || s.changedBy(&m, c.countLimit) && c.passes(*e) {
		s.offer(&m)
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
	sketchAhead(c.meter.Context(), c.priorities, b, s.zoom)
	a := albumOf(&c.meter, &s.ranker, b, s.zoom)
	if a == nil {
		return c.fails(0)
	}
	k := a.at(s.zoom)
	if k == nil {
		return false
	}
	if k.buried {
		extent := inWorld(&a.extent)
		if !s.holds(&extent) || !window.Covers(widen(a.extent)) {
			return false
		}
	}
	s.takeWinners(k)
	near := search(*window)
	for i := range k.kept {
		if m := &k.kept[i]; m.entry.Box.Intersects(near) {
			c.consider(&m.entry, m.count, window)
		}
	}
	return true
}
