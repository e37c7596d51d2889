package thin

import (
	"math/bits"

	"plat/index"
	"plat/tiles/internal/mercator"
)

// Rect is a rectangle in a tile's units that is never empty, or else the zero Rect.
type Rect struct {
	Left, Top, Right, Bottom int32
}

func (r Rect) union(o Rect) Rect {
	return Rect{min(r.Left, o.Left), min(r.Top, o.Top), max(r.Right, o.Right), max(r.Bottom, o.Bottom)}
}

// grain is what reaches are rounded outward to: a quarter of a pixel, which compresses well.
const grain = mercator.Pixel / 4

type cell struct {
	holder index.Entry
	rank   index.Rank
	// reach is the part of the cell that its features' boxes span.
	reach Rect
}

// cells is the grid over a tile and its buffer. Its lines fall on the tile's edges, so neighbours share them.
type cells struct {
	frame *mercator.Frame
	size  int32
	shift int
	// first is the number of the first row and column, which is negative, and side how many there are.
	first, side int
	// smallMargin is a width plus height in degrees below which a box is small anywhere in the frame.
	smallMargin float32

	all  []cell
	used []int32
}

func (g *cells) reset(frame *mercator.Frame, size int32) {
	for _, i := range g.used {
		g.all[i] = cell{}
	}
	g.frame, g.size, g.shift, g.used = frame, size, bits.TrailingZeros32(uint32(size)), g.used[:0]
	g.first = -mercator.Buffer >> g.shift
	g.side = (mercator.Extent+mercator.Buffer-1)>>g.shift - g.first + 1
	const rounding = 1e-4 // The most that Entry.Rank overlooks.
	g.smallMargin = float32(0.99*float64(size-1)*frame.Degrees() - rounding)
	if len(g.all) < g.side*g.side {
		g.all = make([]cell, g.side*g.side)
	}
}

// place returns how far a box reaches within the tile's buffer, and whether it is smaller than a cell.
func (g *cells) place(b index.Box) (_ Rect, small bool) {
	// In whole units from the buffer's corner.
	f := g.frame
	left, right := int(f.X(float64(b.MinX))+mercator.Buffer), int(f.X(float64(b.MaxX))+mercator.Buffer)
	top, bottom := int(f.Y(float64(b.MaxY))+mercator.Buffer), int(f.Y(float64(b.MinY))+mercator.Buffer)
	small = max(right-left, bottom-top) < int(g.size)
	const last = mercator.Extent + 2*mercator.Buffer - 1
	if left|top|(last-right)|(last-bottom) < 0 {
		left, top, right, bottom = min(max(left, 0), last), min(max(top, 0), last), min(max(right, 0), last), min(max(bottom, 0), last)
	}
	round := func(v int) int32 { return int32(v&^(grain-1) - mercator.Buffer) }
	return Rect{round(left), round(top), round(right) + grain, round(bottom) + grain}, small
}

// span returns the first and last columns and rows that a reach touches.
func (g *cells) span(r Rect) Rect {
	shift := g.shift & 31 // The mask spares each shift a range check.
	return Rect{r.Left >> shift, r.Top >> shift, (r.Right - 1) >> shift, (r.Bottom - 1) >> shift}
}

// at returns a cell's number, and the part of a reach that lies in it.
func (g *cells) at(column, row int32, r Rect) (int, Rect) {
	left, top, size := column<<(g.shift&31), row<<(g.shift&31), g.size
	return (int(row)-g.first)*g.side + int(column) - g.first, Rect{max(r.Left, left), max(r.Top, top), min(r.Right, left+size), min(r.Bottom, top+size)}
}

func (g *cells) offer(reach Rect, e index.Entry, rank index.Rank) {
	span := g.span(reach)
	if (span.Left^span.Right)|(span.Top^span.Bottom) == 0 {
		g.offerTo((int(span.Top)-g.first)*g.side+int(span.Left)-g.first, reach, e, rank)
		return
	}
	for row := span.Top; row <= span.Bottom; row++ {
		for column := span.Left; column <= span.Right; column++ {
			i, part := g.at(column, row, reach)
			g.offerTo(i, part, e, rank)
		}
	}
}

func (g *cells) offerTo(i int, part Rect, e index.Entry, rank index.Rank) {
	if c := &g.all[i]; c.reach.Left == c.reach.Right {
		*c, g.used = cell{e, rank, part}, append(g.used, int32(i))
	} else if c.reach = c.reach.union(part); rank.Above(c.rank) {
		c.holder, c.rank = e, rank
	}
}

// weakest returns the lowest rank among the holders of the cells that a reach
// touches, and false unless their features already reach as far.
func (g *cells) weakest(reach Rect) (lowest index.Rank, reached bool) {
	span := g.span(reach)
	for row := span.Top; row <= span.Bottom; row++ {
		for column := span.Left; column <= span.Right; column++ {
			i, part := g.at(column, row, reach)
			c := &g.all[i]
			if c.reach.Left == c.reach.Right || c.reach.union(part) != c.reach {
				return lowest, false
			}
			if !reached || lowest.Above(c.rank) {
				lowest, reached = c.rank, true
			}
		}
	}
	return lowest, reached
}

// changedBy reports whether an offer could make any difference.
func (g *cells) changedBy(reach Rect, rank index.Rank) bool {
	lowest, reached := g.weakest(reach)
	return !reached || rank.Above(lowest)
}

// takeNode accounts for all the entries below an index node at once, if it can.
// If not, barred means that only those which rank above bar can change anything.
func (g *cells) takeNode(extent index.Box, largest index.Entry) (descend bool, bar index.Rank, barred bool) {
	reach, small := g.place(extent)
	span, b := g.span(reach), largest.Box
	if small && span.Left == span.Right && span.Top == span.Bottom {
		g.offer(reach, largest, largest.Rank())
		return false, bar, false
	}
	if small || b.MaxX-b.MinX+(b.MaxY-b.MinY) < g.smallMargin {
		bar, barred = g.weakest(reach)
	}
	return !barred || largest.Rank().Above(bar), bar, barred
}

func (g *cells) appendWinners(choices []Choice, frame int) []Choice {
	for _, i := range g.used {
		choices = append(choices, Choice{g.all[i].holder, frame, true, g.all[i].reach})
	}
	return choices
}
