package derive

import (
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/measure"
)

const (
	// arcStep is the angle between the vertices of an arc. All arcs have them at
	// the same azimuths, so that those about one place coincide.
	arcStep = 2 * math.Pi / 64
	// sag is the share of the radius by which an edge may stray from the curve that it stands for.
	sag = 0.0015
	// discsPerRadius is how closely discs follow each other along a path.
	discsPerRadius = 8
	// strokeEdges is the most edges in one stroke, since the loop around it may cross itself at every pair.
	strokeEdges = 32
	// mostHalvings bounds the vertices that are put between two on a curve.
	mostHalvings = 24
)

// pen has a round tip, and gives the loops that go counter-clockwise around all that it covers
// along a path. Their longitudes run on past ±180.
//
// A path is drawn in strokes. The loop of one goes out on the path's right and comes back on its left,
// by an arc on the outside of each bend and straight across on the inside. It may cross itself, but it
// goes round a place at least once for each time that the path comes within reach of it.
//
// Near a pole, an edge that is straight on the map may bend more tightly than the tip.
// There the pen sets down a row of discs instead.
type pen struct {
	radius float64
	// polar is the latitude past which discs are used.
	polar float64
	yield func([]geo.Point) bool
	// stopped is set once yield wants no more.
	stopped bool

	stroke, loop []geo.Point
	turns        []float64
}

func newPen(radius float64, yield func([]geo.Point) bool) *pen {
	return &pen{radius: radius, polar: 90 - 1.5*radius/shortestDegree, yield: yield}
}

func (p *pen) draw(path []geo.Point) {
	if !slices.ContainsFunc(path, func(at geo.Point) bool { return at != path[0] }) {
		p.disc(path[0])
		return
	}
	for i := 1; i < len(path) && !p.stopped; i++ {
		p.edge(path[i-1], path[i])
	}
	p.lift()
}

// edge draws the parts of an edge that are near a pole as discs, and adds the rest to the stroke.
func (p *pen) edge(a, b geo.Point) {
	for _, lat := range [...]float64{-p.polar, p.polar} {
		if min(a.Y, b.Y) < lat && lat < max(a.Y, b.Y) {
			crossing := geo.Point{X: geo.Between(a, b, (lat-a.Y)/(b.Y-a.Y)).X, Y: lat}
			p.edge(a, crossing)
			p.edge(crossing, b)
			return
		}
	}
	switch {
	case a == b:
	case max(math.Abs(a.Y), math.Abs(b.Y)) > p.polar:
		p.lift()
		p.discs(a, b)
	case len(p.stroke) == 0:
		p.stroke = append(p.stroke, a, b)
	default:
		p.stroke = append(p.stroke, b)
		if len(p.stroke) > strokeEdges {
			p.lift()
		}
	}
}

// lift ends the stroke, and gives its loop.
func (p *pen) lift() {
	if len(p.stroke) == 0 {
		return
	}
	// Both sides must agree on which way the path turns, even where it doubles back.
	p.turns = p.turns[:0]
	for i := 1; i+1 < len(p.stroke); i++ {
		before, at, after := p.stroke[i-1], p.stroke[i], p.stroke[i+1]
		leftward := heading(before, at, at.Y) - heading(at, after, at.Y)
		p.turns = append(p.turns, math.Remainder(leftward, 2*math.Pi))
	}
	p.rightSide()
	slices.Reverse(p.stroke)
	slices.Reverse(p.turns)
	for i := range p.turns {
		p.turns[i] = -p.turns[i]
	}
	p.rightSide()
	p.stroke = p.stroke[:0]
	p.give()
}

// heading returns the azimuth of an edge where it has a latitude.
func heading(a, b geo.Point, lat float64) float64 {
	east, north := measure.LengthScales(lat)
	return math.Atan2((b.X-a.X)*east, (b.Y-a.Y)*north)
}

// rightSide adds to the loop the right side of the stroke, and the half circle at its end.
func (p *pen) rightSide() {
	for i := 1; i < len(p.stroke); i++ {
		a, b := p.stroke[i-1], p.stroke[i]
		abreast := func(share float64) geo.Point {
			at := geo.Between(a, b, share)
			return travel(at, heading(a, b, at.Y)+math.Pi/2, p.radius)
		}
		p.loop = append(p.loop, abreast(0))
		// A long curve may bend both ways, and so seem straight by its middle.
		pieces := max(math.Ceil(math.Abs(b.Y-a.Y)/10), 1)
		for k := range int(pieces) {
			p.follow(abreast, float64(k)/pieces, float64(k+1)/pieces)
		}
		turn := math.Pi
		if i <= len(p.turns) {
			turn = p.turns[i-1]
		}
		if turn > 0 {
			azimuth := heading(a, b, b.Y) + math.Pi/2
			p.arc(b, azimuth, azimuth-turn)
			p.loop = p.loop[:len(p.loop)-1] // The next edge starts there.
		}
	}
}

// arc leads the loop counter-clockwise about a centre, from one azimuth down to another.
func (p *pen) arc(centre geo.Point, from, to float64) {
	around := func(azimuth float64) geo.Point { return travel(centre, azimuth, p.radius) }
	// Where the map bends little within the radius, arcStep is fine enough.
	flat := 20*p.radius < (90-math.Abs(centre.Y))*shortestDegree
	// A step that is all but at an end is left out.
	const hair = 0.01
	for step := math.Ceil(from/arcStep-hair) - 1; from > to; step-- {
		next := step * arcStep
		if next < to+hair*arcStep {
			next = to
		}
		if flat {
			p.loop = append(p.loop, around(next))
		} else {
			p.follow(around, from, next)
		}
		from = next
	}
}

// follow leads the loop along a curve, from the place where it is to another.
func (p *pen) follow(curve func(float64) geo.Point, from, to float64) {
	p.halve(curve, from, to, curve(to), mostHalvings)
}

func (p *pen) halve(curve func(float64) geo.Point, from, to float64, end geo.Point, halvings int) {
	start := p.loop[len(p.loop)-1]
	half := (from + to) / 2
	middle := curve(half)
	east, north := measure.LengthScales(middle.Y)
	a := geo.Point{X: (start.X - middle.X) * east, Y: (start.Y - middle.Y) * north}
	b := geo.Point{X: (end.X - middle.X) * east, Y: (end.Y - middle.Y) * north}
	if halvings == 0 || math.Sqrt(geo.SquaredDistance(geo.Point{}, a, b)) <= sag*p.radius {
		p.loop = append(p.loop, end)
		return
	}
	p.halve(curve, from, half, middle, halvings-1)
	p.halve(curve, half, to, end, halvings-1)
}

func (p *pen) discs(a, b geo.Point) {
	east, north := measure.LengthScales(leastLatitude(a, b))
	metres := math.Hypot((b.X-a.X)*east, (b.Y-a.Y)*north)
	p.disc(a)
	inPieces(a, b, discsPerRadius*metres/p.radius, func(_, to geo.Point) { p.disc(to) })
}

// disc gives the loop around one place: its eastern half, and then the mirror image of that.
func (p *pen) disc(centre geo.Point) {
	if p.stopped {
		return
	}
	onMeridian := geo.Point{Y: centre.Y}
	// A disc over a pole goes a little more than round the world, so that no crack is left where its ends meet.
	const overlap = 181
	south := travel(onMeridian, math.Pi, p.radius)
	if south.X > 90 {
		p.loop = append(p.loop, geo.Point{X: overlap, Y: -90}, geo.Point{X: overlap, Y: south.Y})
	} else {
		south.X = 0
	}
	p.loop = append(p.loop, south)
	p.arc(onMeridian, math.Pi, 0)
	if north := p.loop[len(p.loop)-1]; north.X > 90 {
		p.loop = append(p.loop, geo.Point{X: overlap, Y: north.Y}, geo.Point{X: overlap, Y: 90})
	}
	for _, at := range slices.Backward(p.loop) {
		p.loop = append(p.loop, geo.Point{X: -at.X, Y: at.Y})
	}
	for i := range p.loop {
		p.loop[i].X += centre.X
	}
	p.give()
}

func (p *pen) give() {
	p.stopped = p.stopped || !p.yield(p.loop)
	p.loop = p.loop[:0]
}
