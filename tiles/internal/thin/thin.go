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
// The outcome depends on the features alone, never on the index's shape or the
// order of visits, and a feature takes part only if its geometry reaches the tile.
package thin

import (
	"context"

	"plat/features"
	"plat/index"
	"plat/internal/geo"
	"plat/internal/hilbert"
	"plat/internal/page"
	"plat/internal/shape"
	"plat/tiles/internal/mercator"
)

// Source is one layer's features.
type Source struct {
	Collection *features.Collection
	Tree       *index.Tree
	// Match is nil if there is no filter.
	Match func(features.Record) bool
}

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
	ctx     context.Context
	err     error
	tested  int
	scratch shape.Shape

	choices, sorted []Choice
	order           []hilbert.Keyed
	cells           cells
	// alike finds the choice for the large features that span the same cells.
	alike map[Rect]int
	// partners survey strips of a crowded tile on other cores.
	partners []*Chooser
}

func (c *Chooser) start(ctx context.Context, source Source) {
	c.Source, c.ctx, c.err, c.choices = source, ctx, nil, c.choices[:0]
}

// Release lets go of the data, so that a pooled Chooser keeps none alive.
func (c *Chooser) Release() { c.Source, c.ctx, c.scratch = Source{}, nil, shape.Shape{} }

func search(window geo.Box) index.Box {
	return index.Enclose(window.MinX, window.MinY, window.MaxX, window.MaxY)
}

func within(window *geo.Box, b index.Box) bool {
	return window.Covers(geo.Box{MinX: float64(b.MinX), MinY: float64(b.MinY), MaxX: float64(b.MaxX), MaxY: float64(b.MaxY)})
}

// takesPart reads the feature only if its box does not tell.
func (c *Chooser) takesPart(e index.Entry, window *geo.Box) bool {
	inside := within(window, e.Box)
	if inside && c.Match == nil {
		return true
	}
	record, err := c.Collection.Record(e)
	if c.tested++; c.tested%1024 == 0 && err == nil {
		err = c.ctx.Err()
	}
	if err != nil {
		c.err = err
		return false
	}
	return (c.Match == nil || c.Match(record)) && (inside || page.Record(record).Shape(&c.scratch).IntersectsBox(*window))
}

// All returns every feature of the tile, and false if there are more than most.
func (c *Chooser) All(ctx context.Context, source Source, frames []mercator.Frame, most int) (_ []Choice, ok bool, err error) {
	c.start(ctx, source)
	for i := range frames {
		for e := range c.Tree.Search(search(frames[i].Window)) {
			if c.takesPart(e, &frames[i].Window) {
				c.choices = append(c.choices, Choice{Entry: e, Frame: i})
			}
			if len(c.choices) > most || c.err != nil {
				return nil, false, c.err
			}
		}
	}
	return c.inOrder(), true, nil
}

// alikeFrom is the cell size from which larger features are thinned too: of those
// whose boxes span the same cells, one is kept. Only piles of features call for it.
const alikeFrom = 4 * mercator.Pixel

// Thin returns the features that are at least a cell wide or high, and the stand-ins for the rest.
func (c *Chooser) Thin(ctx context.Context, source Source, frames []mercator.Frame, cell int32) ([]Choice, error) {
	c.start(ctx, source)
	c.eachFrame(frames, cell, c.surveyInStrips)
	return c.inOrder(), c.err
}

// Coarsen thins the last result further, with larger cells. It reads nothing.
func (c *Chooser) Coarsen(frames []mercator.Frame, cell int32) []Choice {
	c.choices = c.choices[:0]
	c.eachFrame(frames, cell, func(frame int) {
		for i := range c.sorted {
			choice := &c.sorted[i]
			if choice.Frame != frame {
				continue
			}
			if reach, small := c.cells.place(choice.Entry.Box); choice.StandIn {
				c.cells.offer(choice.Reach, choice.Entry, choice.Entry.Rank())
			} else if small {
				c.cells.offer(reach, choice.Entry, choice.Entry.Rank())
			} else {
				c.keep(choice.Entry, frame, reach)
			}
		}
	})
	return c.inOrder()
}

func (c *Chooser) eachFrame(frames []mercator.Frame, cell int32, fill func(frame int)) {
	for i := range frames {
		c.cells.reset(&frames[i], cell)
		clear(c.alike)
		fill(i)
		c.choices = c.cells.appendWinners(c.choices, i)
	}
}

// keep takes a feature that is too large to have a stand-in.
func (c *Chooser) keep(e index.Entry, frame int, reach Rect) {
	if c.cells.size >= alikeFrom {
		span := c.cells.span(reach)
		if i, found := c.alike[span]; found {
			if e.Rank().Above(c.choices[i].Entry.Rank()) {
				c.choices[i].Entry = e
			}
			return
		} else if c.alike == nil {
			c.alike = map[Rect]int{}
		}
		c.alike[span] = len(c.choices)
	}
	c.choices = append(c.choices, Choice{Entry: e, Frame: frame})
}

// survey accounts for the features whose boxes meet part of the frame. To account for one twice is harmless.
func (c *Chooser) survey(frame int, part geo.Box) {
	window := &c.cells.frame.Window
	// Of the present node: whether all its entries take part, and whether only those above bar can matter.
	var certain, barred bool
	var bar index.Rank
	enter := func(extent index.Box, largest index.Entry) (descend bool) {
		if certain, barred = c.Match == nil && within(window, extent), false; !certain {
			return true
		}
		descend, bar, barred = c.cells.takeNode(extent, largest)
		return descend
	}
	if c.Match == nil {
		c.seed(window, part)
	}
	for e := range c.Tree.Survey(search(part), enter) {
		rank := e.Rank()
		if barred && !rank.Above(bar) {
			continue
		}
		switch reach, small := c.cells.place(e.Box); {
		case c.err != nil:
			return
		case small && (certain || c.cells.changedBy(reach, rank) && c.takesPart(e, window)):
			c.cells.offer(reach, e, rank)
		case !small && (certain || c.takesPart(e, window)):
			c.keep(e, frame, reach)
		}
	}
}

// seed offers the largest entry of each small node first. It changes no outcome,
// but the cells then have good holders, against which most nodes can be passed over.
func (c *Chooser) seed(window *geo.Box, part geo.Box) {
	for range c.Tree.Survey(search(part), func(extent index.Box, largest index.Entry) bool {
		if reach, small := c.cells.place(largest.Box); small && within(window, largest.Box) {
			c.cells.offer(reach, largest, largest.Rank())
		}
		_, small := c.cells.place(extent)
		return !small
	}) {
		break // Leaves wider than a cell: there is too little per cell for seeding to pay.
	}
}
