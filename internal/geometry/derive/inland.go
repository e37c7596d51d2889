package derive

import (
	"container/heap"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

const (
	// centralEnough is the share of the greatest depth at which the centroid, which looks best, is preferred.
	centralEnough = 0.75
	// deepEnough is the share of the greatest depth at which the search ends.
	deepEnough = 0.85
	// A search looks at fewestSoundings places and four more for each vertex, up to mostSoundings.
	fewestSoundings = 32
	mostSoundings   = 600
)

// inland returns a point of an area that is far from every edge, in or about one of
// its polygons. It reports false if it finds nothing inside.
func inland(m *halt.Meter, area *shape.Shape, polygon int) (geo.Point, bool) {
	shell, _ := area.Rings(polygon)
	ring := area.Path(shell)
	box := geo.BoxOf(ring)
	s := sounder{meter: m, area: area, narrowing: max(math.Cos(box.Centre().Y*radians), 1e-6)}
	centre := s.sound(ringCentroid(m, ring, box))
	if centre.depth > 0 && len(area.Ends) == 1 && isConvex(ring) {
		return centre.at, true
	}
	best := centre
	if best.depth <= 0 {
		best = s.sound(widestCrossing(area, polygon, box))
	}
	// No place in a box is deeper than this.
	limit := min((box.MaxX-box.MinX)*s.narrowing, box.MaxY-box.MinY) / 2
	open := cells{{box: box, promise: limit}}
	for left := min(fewestSoundings+4*len(area.XY), mostSoundings); left > 0 && len(open) > 0; left -= 2 {
		promise := min(open[0].promise, limit)
		if promise*deepEnough <= best.depth || promise*centralEnough <= centre.depth || m.Stops(0) {
			break
		}
		for _, half := range s.halve(open.take()) {
			middle := s.sound(half.Centre())
			if middle.depth > best.depth {
				best = middle
			}
			radius := math.Hypot((half.MaxX-half.MinX)*s.narrowing, half.MaxY-half.MinY) / 2
			open.put(cell{half, middle.depth + radius})
		}
	}
	if centre.depth >= centralEnough*best.depth {
		best = centre
	}
	return best.at, best.depth > 0
}

func ringCentroid(m *halt.Meter, ring []geo.Point, box geo.Box) geo.Point {
	b := balance{frame: frame{box.MinX, box.MaxX}, origin: ring[0]}
	inside := b.addChain(m, ring)
	if inside.weight == 0 {
		return box.Centre()
	}
	return clamp(geo.Point{X: ring[0].X + inside.x/inside.weight, Y: ring[0].Y + inside.y/inside.weight}, box)
}

// isConvex reports whether a ring never turns both ways.
func isConvex(ring []geo.Point) bool {
	var turns [3]bool
	before := ring[len(ring)-2]
	for i := 1; i < len(ring); i++ {
		if ring[i] == ring[i-1] {
			continue
		}
		turns[1+geo.Orient(before, ring[i-1], ring[i])] = true
		if turns[0] && turns[2] {
			return false
		}
		before = ring[i-1]
	}
	return true
}

// widestCrossing returns the middle of the longest stretch that a parallel has within
// a polygon. That is inside however thin the polygon is, where a search may miss it.
func widestCrossing(area *shape.Shape, polygon int, box geo.Box) geo.Point {
	shell, end := area.Rings(polygon)
	from, _ := area.PathRange(shell)
	_, to := area.PathRange(end - 1)
	// The parallel is near the middle, and passes between the vertices.
	widest := box.Centre()
	below, above := box.MinY, box.MaxY
	for _, p := range area.XY[from:to] {
		if p.Y <= widest.Y {
			below = max(below, p.Y)
		} else {
			above = min(above, p.Y)
		}
	}
	widest.Y = (below + above) / 2

	var crossings []float64
	for i := shell; i < end; i++ {
		ring := area.Path(i)
		for k := 1; k < len(ring); k++ {
			if a, b := ring[k-1], ring[k]; (a.Y > widest.Y) != (b.Y > widest.Y) {
				crossings = append(crossings, geo.Between(a, b, (widest.Y-a.Y)/(b.Y-a.Y)).X)
			}
		}
	}
	slices.Sort(crossings)
	most := 0.0
	for i := 1; i < len(crossings); i += 2 {
		if width := crossings[i] - crossings[i-1]; width > most {
			most = width
			widest.X = crossings[i-1] + width/2
		}
	}
	return widest
}

// sounding is a place and its depth: its distance from the nearest edge
// in degrees of latitude, which is negative outside.
type sounding struct {
	at    geo.Point
	depth float64
}

// sounder measures depths in an area.
type sounder struct {
	meter *halt.Meter
	area  *shape.Shape
	// narrowing is the length of a degree of longitude, in those of latitude.
	narrowing float64
}

func (s *sounder) sound(p geo.Point) sounding {
	least := math.Inf(1)
	if s.area.Runs != nil {
		least = s.nearestInRun(p, &s.area.Runs[0], least)
	} else {
		for i := range s.area.Ends {
			least = s.nearestInChain(p, s.area.Path(i), least)
		}
	}
	inside, onEdge := s.area.Locate(p)
	switch {
	case onEdge:
		return sounding{p, 0}
	case inside:
		return sounding{p, math.Sqrt(least)}
	}
	return sounding{p, -math.Sqrt(least)}
}

// nearestInChain lowers least, a squared distance, to that of the nearest edge.
func (s *sounder) nearestInChain(p geo.Point, chain []geo.Point, least float64) float64 {
	s.meter.Count(len(chain))
	from := geo.Point{X: (chain[0].X - p.X) * s.narrowing, Y: chain[0].Y - p.Y}
	for _, next := range chain[1:] {
		to := geo.Point{X: (next.X - p.X) * s.narrowing, Y: next.Y - p.Y}
		if squared := geo.SquaredDistance(geo.Point{}, from, to); squared < least {
			least = squared
		}
		from = to
	}
	return least
}

func (s *sounder) nearestInRun(p geo.Point, run *shape.Run, least float64) float64 {
	if run.IsLeaf() {
		return s.nearestInChain(p, s.area.Points(run), least)
	}
	children := s.area.Children(run)
	first, nearest := 0, math.Inf(1)
	for i := range children {
		if gap := s.squaredGap(p, &children[i].Box); gap < nearest {
			first, nearest = i, gap
		}
	}
	if nearest < least {
		least = s.nearestInRun(p, &children[first], least)
	}
	for i := range children {
		if i != first && s.squaredGap(p, &children[i].Box) < least {
			least = s.nearestInRun(p, &children[i], least)
		}
	}
	return least
}

func (s *sounder) squaredGap(p geo.Point, box *geo.Box) float64 {
	dx := max(box.MinX-p.X, p.X-box.MaxX, 0) * s.narrowing
	dy := max(box.MinY-p.Y, p.Y-box.MaxY, 0)
	return dx*dx + dy*dy
}

// halve cuts a box across its longer side.
func (s *sounder) halve(box geo.Box) [2]geo.Box {
	low, high := box, box
	middle := box.Centre()
	if (box.MaxX-box.MinX)*s.narrowing > box.MaxY-box.MinY {
		low.MaxX, high.MinX = middle.X, middle.X
	} else {
		low.MaxY, high.MinY = middle.Y, middle.Y
	}
	return [2]geo.Box{low, high}
}

// cell is a box, and the most depth that a place in it can have.
type cell struct {
	box     geo.Box
	promise float64
}

// cells is a heap with the most promising first.
type cells []cell

func (c *cells) Len() int           { return len(*c) }
func (c *cells) Less(i, k int) bool { return (*c)[i].promise > (*c)[k].promise }
func (c *cells) Swap(i, k int)      { (*c)[i], (*c)[k] = (*c)[k], (*c)[i] }

// Push and Pop only resize, so that no cell is allocated to pass as an interface.
func (c *cells) Push(any) {}

func (c *cells) Pop() any {
	*c = (*c)[:len(*c)-1]
	return nil
}

func (c *cells) put(next cell) {
	*c = append(*c, next)
	heap.Push(c, nil)
}

func (c *cells) take() geo.Box {
	box := (*c)[0].box
	heap.Pop(c)
	return box
}
