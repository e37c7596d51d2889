package thin

import (
	"math/bits"

	"plat/index"
	"plat/tiles/internal/mercator"
)

// mark is a feature and a reach: its own, or that of all the features in the cell that it holds.
type mark struct {
	entry index.Entry
	reach Rect
}

// cells is the grid over a view. Its lines fall on the tile's edges, so neighbours share them.
type cells struct {
	size  int16
	shift int
	// first is the number of the first row and column, which is negative, and side how many there are.
	first, side int

	all  []mark
	used []int32
}

func (g *cells) reset(size int16) {
	for _, i := range g.used {
		g.all[i] = mark{}
	}
	g.used = g.used[:0]
	g.size = size
	g.shift = bits.TrailingZeros16(uint16(size))
	g.first = -mercator.Buffer >> g.shift
	g.side = (mercator.Extent+mercator.Buffer-1)>>g.shift - g.first + 1
	if len(g.all) < g.side*g.side {
		g.all = make([]mark, g.side*g.side)
	}
}

// span returns the first and last columns and rows that a reach touches.
func (g *cells) span(r Rect) Rect {
	shift := g.shift & 15 // The mask spares each shift a range check.
	return Rect{r.Left >> shift, r.Top >> shift, (r.Right - 1) >> shift, (r.Bottom - 1) >> shift}
}

func (g *cells) number(column, row int16) int {
	return (int(row)-g.first)*g.side + int(column) - g.first
}

// part returns what lies in a cell of a reach that touches it.
func (g *cells) part(column, row int16, r Rect) Rect {
	left, top := column<<(g.shift&15), row<<(g.shift&15)
	return r.clip(Rect{left, top, left + g.size, top + g.size})
}

// offer lets a feature compete for the cells that a reach touches.
// Offers commute, and to repeat one changes nothing.
func (g *cells) offer(e *index.Entry, reach Rect) {
	span := g.span(reach)
	inOneCell := (span.Left^span.Right)|(span.Top^span.Bottom) == 0 // One branch rather than two.
	if inOneCell {
		g.offerTo(g.number(span.Left, span.Top), e, reach)
		return
	}
	for row := span.Top; row <= span.Bottom; row++ {
		for column := span.Left; column <= span.Right; column++ {
			g.offerTo(g.number(column, row), e, g.part(column, row, reach))
		}
	}
}

func (g *cells) offerTo(i int, e *index.Entry, part Rect) {
	c := &g.all[i]
	if c.reach.Left == c.reach.Right { // The cell is vacant.
		*c = mark{*e, part}
		g.used = append(g.used, int32(i))
		return
	}
	c.reach = c.reach.union(part)
	if rankOf(e).above(rankOf(&c.entry)) {
		c.entry = *e
	}
}

// changedBy reports whether an offer would make any difference.
func (g *cells) changedBy(e *index.Entry, reach Rect) bool {
	span := g.span(reach)
	for row := span.Top; row <= span.Bottom; row++ {
		for column := span.Left; column <= span.Right; column++ {
			c := &g.all[g.number(column, row)]
			if c.reach.empty() {
				return true
			}
			grows := c.reach.union(g.part(column, row, reach)) != c.reach
			if grows || rankOf(e).above(rankOf(&c.entry)) {
				return true
			}
		}
	}
	return false
}
