package thin

import (
	"iter"
	"math/bits"

	"plat/index"
	"plat/tiles/internal/mercator"
)

// mark is a feature with a reach and a count: its own, or those of all the features in the cell that it holds.
type mark struct {
	entry index.Entry
	reach Rect
	// count goes to the home cell alone. It is 0 for an R+ tree's further copies of an entry.
	count uint32
	rank  uint32
}

// cells is the grid over a view. Its lines fall on the tile's edges, so neighbours share them.
type cells struct {
	ranker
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

// home returns the one cell in which a feature is counted: that of its south-west corner.
func (g *cells) home(r Rect) int {
	span := g.span(r)
	return g.number(span.Left, span.Bottom)
}

// room returns a cell's reach, with each side moved to the far side of a neighbour's that adjoins it.
func (g *cells) room(n int) Rect {
	own := g.all[n].reach
	room := own
	if n < g.side || n+g.side >= g.side*g.side {
		return room
	}
	if left := g.all[n-1].reach; left.Right == own.Left {
		room.Left = left.Left
	}
	if right := g.all[n+1].reach; right.Left == own.Right {
		room.Right = right.Right
	}
	if above := g.all[n-g.side].reach; above.Bottom == own.Top {
		room.Top = above.Top
	}
	if below := g.all[n+g.side].reach; below.Top == own.Bottom {
		room.Bottom = below.Bottom
	}
	return room
}

// under yields the cells that a reach touches.
func (g *cells) under(r Rect) iter.Seq[int] {
	return func(yield func(int) bool) {
		span := g.span(r)
		for row := span.Top; row <= span.Bottom; row++ {
			for column := span.Left; column <= span.Right; column++ {
				if !yield(g.number(column, row)) {
					return
				}
			}
		}
	}
}

// offer lets a feature compete for the cells that its reach touches.
// Offers commute, and to repeat one changes only a count.
func (g *cells) offer(m *mark) {
	span := g.span(m.reach)
	inOneCell := (span.Left^span.Right)|(span.Top^span.Bottom) == 0 // One branch rather than two.
	if inOneCell {
		g.offerTo(g.number(span.Left, span.Top), m, m.reach, m.count)
		return
	}
	for row := span.Top; row <= span.Bottom; row++ {
		for column := span.Left; column <= span.Right; column++ {
			g.offerTo(g.number(column, row), m, g.part(column, row, m.reach), 0)
		}
	}
	g.all[g.number(span.Left, span.Bottom)].count += m.count
}

func (g *cells) offerTo(i int, m *mark, part Rect, count uint32) {
	c := &g.all[i]
	if c.reach.Left == c.reach.Right { // The cell is vacant.
		*c = mark{entry: m.entry, reach: part, count: count, rank: m.rank}
		g.used = append(g.used, int32(i))
		return
	}
	c.reach = c.reach.union(part)
	c.count += count
	if m.rank >= c.rank && g.above(m, c) {
		c.entry = m.entry
		c.rank = m.rank
	}
}

// changedBy reports whether an offer would make any difference, to counts that stop at a limit.
func (g *cells) changedBy(m *mark, countLimit uint32) bool {
	if m.count > 0 && g.all[g.home(m.reach)].count < countLimit {
		return true
	}
	span := g.span(m.reach)
	for row := span.Top; row <= span.Bottom; row++ {
		for column := span.Left; column <= span.Right; column++ {
			c := &g.all[g.number(column, row)]
			if c.reach.empty() {
				return true
			}
			grows := c.reach.union(g.part(column, row, m.reach)) != c.reach
			if grows || g.above(m, c) {
				return true
			}
		}
	}
	return false
}
