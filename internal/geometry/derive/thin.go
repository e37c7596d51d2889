package derive

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/measure"
	"plat/internal/halt"
)

// evenDepth is how deep a stretch is split at its farthest vertex. Below that it is halved,
// since a spiral or a zigzag would lose one vertex at a time.
const evenDepth = 40

// thinner chooses the vertices of paths to keep, by Douglas and Peucker's method in metres.
// It names a vertex by its place in XY.
type thinner struct {
	meter     *halt.Meter
	whole     *geo.Geometry
	tolerance float64
	kept      []bool
	// forbids, unless nil, can refuse a shortcut that is within the tolerance.
	forbids func(from, to int) bool
}

func newThinner(m *halt.Meter, g *geo.Geometry, tolerance float64) *thinner {
	return &thinner{meter: m, whole: g, tolerance: tolerance, kept: make([]bool, len(g.XY))}
}

// thin keeps the ends of each path, and enough between them and any vertices that are kept already.
func (t *thinner) thin() {
	for path := range t.whole.Ends {
		from, end := t.whole.PathRange(path)
		t.kept[from] = true
		t.kept[end-1] = true
		for to := from + 1; to < end; to++ {
			if t.kept[to] {
				t.refine(from, to, 0)
				from = to
			}
		}
	}
}

// refine keeps enough vertices between two that are kept.
func (t *thinner) refine(from, to, depth int) {
	if to-from < 2 || t.meter.Stops(to-from) {
		return
	}
	farthest, metres := t.farthest(from, to)
	if metres > t.tolerance || (t.forbids != nil && t.forbids(from, to)) {
		t.split(from, farthest, to, depth)
	}
}

// split keeps a vertex between two others, and refines both sides.
func (t *thinner) split(from, at, to, depth int) {
	if depth > evenDepth {
		at = (from + to) / 2
	}
	t.kept[at] = true
	t.refine(from, at, depth+1)
	t.refine(at, to, depth+1)
}

// farthest returns the vertex between two others that is farthest from their chord, and at least its
// distance if that is within the tolerance. It takes a degree to be as long as anywhere near the chord.
func (t *thinner) farthest(from, to int) (place int, metres float64) {
	a, b := t.whole.XY[from], t.whole.XY[to]
	margin := t.tolerance / shortestDegree
	east, _ := measure.LengthScales(max(leastLatitude(a, b)-margin, 0))
	_, north := measure.LengthScales(min(max(math.Abs(a.Y), math.Abs(b.Y))+margin, 90))
	chord := geo.Point{X: (b.X - a.X) * east, Y: (b.Y - a.Y) * north}
	place = (from + to) / 2
	most := 0.0
	for i := from + 1; i < to; i++ {
		p := t.whole.XY[i]
		p = geo.Point{X: (p.X - a.X) * east, Y: (p.Y - a.Y) * north}
		if squared := geo.SquaredDistance(p, geo.Point{}, chord); squared > most {
			place, most = i, squared
		}
	}
	return place, math.Sqrt(most)
}

// leastLatitude returns how near an edge comes to the equator, in degrees.
func leastLatitude(a, b geo.Point) float64 { return max(min(a.Y, b.Y), -max(a.Y, b.Y), 0) }

// result returns the thinned geometry, and for each of its vertices the place in the whole one.
func (t *thinner) result() (thinned geo.Geometry, places []int32) {
	t.meter.Count(len(t.kept))
	thinned = geo.Geometry{Kind: t.whole.Kind, Polygons: t.whole.Polygons}
	for path := range t.whole.Ends {
		start, end := t.whole.PathRange(path)
		for i := start; i < end; i++ {
			if t.kept[i] {
				thinned.Add(t.whole.XY[i], t.whole.Height(i))
				places = append(places, int32(i))
			}
		}
		thinned.EndPath()
	}
	return thinned, places
}
