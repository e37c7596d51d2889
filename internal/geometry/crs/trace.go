package crs

import (
	"context"
	"math"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

const (
	// A traced line keeps within leastTolerance metres of the true one, or relativeTolerance of its length if more.
	leastTolerance    = 0.01
	relativeTolerance = 1e-7
	// rimTolerance applies along the edge of a map, in metres.
	rimTolerance = 1000
	// longestChord, in metres, is short enough that a curve cannot swing out and back unseen.
	longestChord = 200_000
	// maxHalvings ends the search at a jump, as between two datum shifts.
	maxHalvings = 36
	// maxAdded bounds the positions that one tracer adds.
	maxAdded = 50_000
)

// Tracer follows lines that are straight in a system, and so curved in lon/lat. It bounds the work of all its calls.
type Tracer struct {
	system    *System
	context   context.Context
	tolerance float64
	path      []geo.Point
	// onMap and offMap are set once a position of that sort has been met.
	onMap, offMap bool
	added, steps  int
	err           error
}

// Tracer returns one that gives up when the context ends.
func (s *System) Tracer(ctx context.Context) *Tracer { return &Tracer{system: s, context: ctx} }

// station is a place on the projection's plane, with its lon/lat or that of the map's edge nearby.
type station struct {
	plane, lonLat geo.Point
	off           bool
}

// Geometry returns a geometry in lon/lat, without heights. It changes g, all of which must be on the system's map.
func (t *Tracer) Geometry(g *geo.Geometry) (geo.Geometry, error) {
	if _, err := mend.Structure(g); err != nil {
		return geo.Geometry{}, err
	}
	t.offMap = false
	out := t.geometry(g)
	if t.err != nil {
		return geo.Geometry{}, t.err
	}
	if t.offMap {
		return geo.Geometry{}, fault.Invalid("it runs off the map of %s", t.system.Name)
	}
	_, err := mend.WrapAndWind(t.context, &out)
	return out, err
}

func (t *Tracer) geometry(g *geo.Geometry) geo.Geometry {
	out := geo.Geometry{Kind: g.Kind, Polygons: g.Polygons}
	for i := range g.Members {
		out.Members = append(out.Members, t.geometry(&g.Members[i]))
	}
	for i, p := range g.XY {
		g.XY[i] = t.system.toPlane(p)
	}
	if g.Kind.Dimension() == 0 {
		out.Ends = g.Ends
		for _, p := range g.XY {
			out.XY = append(out.XY, t.station(p).lonLat)
		}
		return out
	}
	for i := range g.Ends {
		out.XY = append(out.XY, t.follow(g.Path(i))...)
		out.EndPath()
	}
	return out
}

// follow returns the lon/lat of a path on the plane. Its longitudes run on unbroken.
func (t *Tracer) follow(corners []geo.Point) []geo.Point {
	box := geo.BoxOf(corners)
	t.tolerance = max(leastTolerance, relativeTolerance*max(box.MaxX-box.MinX, box.MaxY-box.MinY))
	from := t.station(corners[0])
	t.path = []geo.Point{from.lonLat}
	for _, corner := range corners[1:] {
		from = t.edge(from, t.station(corner), 0)
	}
	// Adding turns rounds, and a ring must close exactly.
	first, last := t.path[0], &t.path[len(t.path)-1]
	if corners[0] == corners[len(corners)-1] && math.Abs(last.X-first.X) < 1 {
		*last = first
	}
	return t.path
}

// edge adds the positions after a, up to b. It returns b with the longitude that it was given.
func (t *Tracer) edge(a, b station, halvings int) station {
	if t.err != nil {
		return b
	}
	middle := t.after(a, t.station(geo.Between(a.plane, b.plane, 0.5)))
	b = t.after(middle, b)
	if halvings < maxHalvings && !t.isStraight(a, middle, b) {
		t.added++
		if t.added > maxAdded {
			t.err = fault.Invalid("its edges are too intricate to follow in %s", t.system.Name)
		}
		return t.edge(t.edge(a, middle, halvings+1), b, halvings+1)
	}
	if apex := t.system.apex; apex != 0 && math.Abs(b.lonLat.X-a.lonLat.X) > 180 {
		// The way across a cone's gap is along one side to the pole, and back along the other.
		t.path = append(t.path, geo.Point{X: a.lonLat.X, Y: 90 * apex}, geo.Point{X: b.lonLat.X, Y: 90 * apex})
	}
	t.path = append(t.path, b.lonLat)
	return b
}

// after takes whole turns off a longitude, to bring it near the one before.
func (t *Tracer) after(previous, next station) station {
	if t.system.method.layout != cut {
		next.lonLat.X -= 360 * math.Round((next.lonLat.X-previous.lonLat.X)/360)
	}
	return next
}

func (t *Tracer) isStraight(a, middle, b station) bool {
	if t.system.method.layout == cut && math.Abs(b.lonLat.X-a.lonLat.X) > 90 {
		return false // Even along a pole, where it has no length.
	}
	lowest := min(math.Abs(a.lonLat.Y), math.Abs(middle.lonLat.Y), math.Abs(b.lonLat.Y))
	narrowing := math.Cos(lowest * radians)
	fromA := func(p geo.Point) (east, north float64) {
		return metresPerDegree * narrowing * (p.X - a.lonLat.X), metresPerDegree * (p.Y - a.lonLat.Y)
	}
	chordX, chordY := fromA(b.lonLat)
	x, y := fromA(middle.lonLat)
	length := math.Hypot(chordX, chordY)
	if length > longestChord {
		return false
	}
	tolerance := t.tolerance
	if a.off && middle.off && b.off {
		tolerance = max(tolerance, rimTolerance)
	}
	// A chord that the middle is far from the middle of may hide a bend near its other end.
	along := min(max(given((x*chordX+y*chordY)/(length*length), 0), 0.4), 0.6)
	return math.Hypot(x-along*chordX, y-along*chordY) <= tolerance
}

func (t *Tracer) station(p geo.Point) station {
	t.steps++
	if t.steps%256 == 0 && t.err == nil {
		t.err = t.context.Err()
	}
	s := t.system
	lon, lat, on := s.unproject(p)
	if !on {
		lon, lat = s.rim(p)
	}
	t.onMap = t.onMap || on
	t.offMap = t.offMap || !on
	lonLat := geo.Point{X: lon/radians + s.lon0 + s.meridian, Y: clamp(lat/radians, 90)}
	if !s.projected && on {
		lonLat = geo.Point{X: p.X + s.meridian, Y: clamp(p.Y, 90)} // Radians would round it.
	}
	// A shift would fold the edge of a map that is cut open.
	onEdge := s.method.layout == cut && (!on || math.Abs(lonLat.Y) > 89.9)
	if !onEdge {
		lonLat, _ = s.shifted(lonLat)
	}
	return station{plane: p, lonLat: lonLat, off: !on}
}

// unproject reports false for a place on the plane that no position projects to.
func (s *System) unproject(p geo.Point) (lon, lat float64, on bool) {
	lon, lat = s.inverse(p.X, p.Y)
	x, y := s.forward(lon, lat)
	return lon, lat, math.Abs(lat) <= math.Pi/2+1e-12 && math.Hypot(x-p.X, y-p.Y) < roundTrip
}

// rim returns the position on the map's edge that stands for a place beyond it: the one towards the origin.
func (s *System) rim(p geo.Point) (lon, lat float64) {
	if s.nearest != nil {
		return s.nearest(p.X, p.Y)
	}
	lon, lat = s.inverse(0, 0)
	inside, outside := 0.0, 1.0
	for range 44 {
		share := (inside + outside) / 2
		hereLon, hereLat, on := s.unproject(geo.Point{X: p.X * share, Y: p.Y * share})
		if on {
			inside = share
			lon, lat = hereLon, hereLat
		} else {
			outside = share
		}
	}
	if s.method.layout != cut {
		return lon, lat
	}
	return snap(lon, math.Pi, 1e-6), snap(lat, math.Pi/2, 1e-4)
}

// snap returns ±limit for a value that is nearly so.
func snap(v, limit, within float64) float64 {
	if math.Abs(v) > limit-within {
		return math.Copysign(limit, v)
	}
	return v
}
