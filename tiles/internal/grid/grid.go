// Package grid holds geometry on a tile's integer grid, where arithmetic is exact.
package grid

// Point is a position on the grid.
type Point struct {
	X, Y int32
}

// Cross is twice the signed area of the triangle. It is positive if the turn from
// ab to ac goes the way that x turns into y, which this package calls left.
func Cross(a, b, c Point) int64 {
	return int64(b.X-a.X)*int64(c.Y-a.Y) - int64(b.Y-a.Y)*int64(c.X-a.X)
}

// Paths is a list of lines or rings. A ring does not repeat its first point.
type Paths struct {
	Points []Point
	Ends   []int
}

// Reset empties the list and keeps its memory.
func (p *Paths) Reset() {
	p.Points = p.Points[:0]
	p.Ends = p.Ends[:0]
}

// Path returns path i.
func (p *Paths) Path(i int) []Point { return p.Points[p.start(i):p.Ends[i]] }

func (p *Paths) start(i int) int {
	if i == 0 {
		return 0
	}
	return p.Ends[i-1]
}

// Add extends the open path, unless it already ends at the point.
func (p *Paths) Add(point Point) {
	n := len(p.Points)
	if n == p.start(len(p.Ends)) || p.Points[n-1] != point {
		p.Points = append(p.Points, point)
	}
}

// EndLine ends the open path, or drops it if it has fewer than least points.
func (p *Paths) EndLine(least int) {
	start := p.start(len(p.Ends))
	if len(p.Points)-start < least {
		p.Points = p.Points[:start]
		return
	}
	p.Ends = append(p.Ends, len(p.Points))
}

// EndRing ends the open path as a ring with a turn at every point. That takes
// out spikes too, and the whole ring if it has collapsed.
func (p *Paths) EndRing() {
	start := p.start(len(p.Ends))
	sound := start + turning(p.Points[start:])
	ring := p.Points[start:sound]
	for _, point := range p.Points[sound:] {
		for len(ring) >= 2 && Cross(ring[len(ring)-2], ring[len(ring)-1], point) == 0 {
			ring = ring[:len(ring)-1]
		}
		if len(ring) == 0 || ring[len(ring)-1] != point {
			ring = append(ring, point)
		}
	}
	// The same, where the ring's end meets its start.
	for len(ring) >= 3 {
		last := len(ring) - 1
		if Cross(ring[last-1], ring[last], ring[0]) == 0 {
			ring = ring[:last]
		} else if Cross(ring[last], ring[0], ring[1]) == 0 {
			ring = ring[1:]
		} else {
			break
		}
	}
	p.Points = append(p.Points[:start], ring...)
	p.EndLine(3)
}

// turning returns how many of the first points make a path with a turn at each inner one. Mostly all do.
func turning(path []Point) int {
	if len(path) < 3 || path[0] == path[1] {
		return 0
	}
	a, b := path[0], path[1]
	for i, c := range path[2:] {
		if Cross(a, b, c) == 0 {
			return i + 2
		}
		a, b = b, c
	}
	return len(path)
}

// AddRect adds a rectangle, wound as a shell.
func (p *Paths) AddRect(low, high Point) {
	p.Points = append(p.Points, low, Point{high.X, low.Y}, high, Point{low.X, high.Y})
	p.EndLine(4)
}

// Scale multiplies every coordinate.
func (p *Paths) Scale(by int32) {
	if by == 1 {
		return
	}
	for i := range p.Points {
		p.Points[i].X *= by
		p.Points[i].Y *= by
	}
}

// Bounds returns the corners of the box around one or more points.
func Bounds(points []Point) (low, high Point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low = Point{min(low.X, p.X), min(low.Y, p.Y)}
		high = Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return low, high
}

// Area returns twice a ring's signed area. A vector tile's shells have a positive one.
func Area(ring []Point) (area int64) {
	if len(ring) == 0 {
		return 0
	}
	from := ring[len(ring)-1]
	for _, to := range ring {
		area += int64(from.X)*int64(to.Y) - int64(from.Y)*int64(to.X)
		from = to
	}
	return area
}
