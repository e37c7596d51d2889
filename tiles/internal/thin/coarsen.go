package thin

import (
	"plat/index"
	"plat/tiles/internal/mercator"
)

// alikeFrom is the cell size from which larger features are thinned too: of those
// whose boxes span the same cells, one is kept. Only piles of features call for it.
const alikeFrom = 4 * mercator.Pixel

// Coarsen thins the last result further, with larger cells. It reads nothing.
func (c *Chooser) Coarsen(frames []mercator.Frame, cell int32) ([]Choice, error) {
	c.choices = c.choices[:0]
	for frame := range frames {
		v := viewOf(&frames[frame])
		cells := &c.sieve.cells
		cells.reset(int16(cell))
		clear(c.alike)
		for i := range c.sorted {
			if c.fails(1) {
				return nil, c.err
			}
			choice := &c.sorted[i]
			if choice.Frame != frame {
				continue
			}
			if choice.StandIn {
				cells.offer(&choice.Entry, choice.Reach)
				continue
			}
			box := inWorld(&choice.Entry.Box)
			reach, size, _ := v.place(&box)
			if size < int64(cell) {
				cells.offer(&choice.Entry, reach)
			} else {
				c.keep(choice.Entry, frame, reach)
			}
		}
		c.chooseWinners(frame)
	}
	return c.inOrder(), nil
}

// keep takes a feature that is too large to have a stand-in.
func (c *Chooser) keep(e index.Entry, frame int, reach Rect) {
	if cells := &c.sieve.cells; cells.size >= alikeFrom {
		span := cells.span(reach)
		if i, found := c.alike[span]; found {
			if rankOf(&e).above(rankOf(&c.choices[i].Entry)) {
				c.choices[i].Entry = e
			}
			return
		}
		if c.alike == nil {
			c.alike = map[Rect]int{}
		}
		c.alike[span] = len(c.choices)
	}
	c.choices = append(c.choices, Choice{Entry: e, Frame: frame})
}
