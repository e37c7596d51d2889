package esrijson

import (
	"math"

	"plat/internal/fault"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// readCurve reads a segment of a path, which runs from the geometry's last position to the first that it gives.
func (p *parser) readCurve() {
	start := p.At
	p.Enter('{')
	form := string(props.Value(p.Name()).Text())
	if form != "a" && form != "b" && form != "c" || p.set.transform != nil {
		p.At = start
		p.Fail(`a curve must be an "a", "b" or "c", and cannot be quantised`)
		return
	}
	p.Enter('[')
	end, z := p.readPosition()
	switch form {
	case "a":
		p.readEllipticArc(end, z)
	case "b":
		first := p.nextPoint()
		second := p.nextPoint()
		p.appendBezier(first, second, end, z)
	default:
		p.appendCircularArc(p.nextPoint(), end, z)
	}
	if p.More('[') || p.More('{') {
		p.Unexpected("the end of the curve")
	}
	p.curved = true
	p.CountVertices(len(p.geometry.XY))
}

func (p *parser) nextPoint() geo.Point {
	if !p.More('[') {
		p.Fail("the curve lacks one of its points")
	}
	point, _, _ := p.Position()
	return point
}

func (p *parser) appendCircularArc(interior, end geo.Point, z float64) {
	g := &p.geometry
	from := len(g.XY) - 1
	g.Add(interior, (g.Height(from)+z)/2)
	g.Add(end, z)
	if err := curve.Flatten(g, from); err != nil {
		p.FailAs(fault.ErrTooLarge, err)
	}
}

// readEllipticArc reads the centre, two flags and, unless the arc is circular, the ellipse's rotation, axis and ratio.
func (p *parser) readEllipticArc(end geo.Point, z float64) {
	centre := p.nextPoint()
	var numbers []float64
	for len(numbers) < 5 && p.Peek() == ',' {
		p.More('[')
		numbers = append(numbers, p.readNumberOrFlag())
	}
	e := ellipse{centre: centre, cos: 1, ratio: 1}
	if len(numbers) == 5 {
		e.sin, e.cos = math.Sincos(numbers[2])
		e.ratio = math.Abs(numbers[4])
	}
	if len(numbers) != 2 && len(numbers) != 5 || !(e.ratio > 0) {
		p.Fail("an elliptic arc needs two flags after its centre, and then nothing or its rotation, axis and ratio")
		return
	}
	isMinor := numbers[0] != 0
	isClockwise := numbers[1] != 0
	// The ends give the axis again. Where they disagree with it, the line must still meet them.
	startAngle, startRadius := e.polar(p.geometry.XY[len(p.geometry.XY)-1])
	endAngle, endRadius := e.polar(end)
	sweep := sweepBetween(startAngle, endAngle, isMinor, isClockwise)
	p.appendSamples(math.Abs(sweep), end, z, func(share float64) geo.Point {
		return e.at(startAngle+share*sweep, startRadius+share*(endRadius-startRadius))
	})
}

func (p *parser) readNumberOrFlag() float64 {
	switch {
	case p.Literal("true"):
		return 1
	case p.Literal("false"):
		return 0
	}
	return p.Float()
}

// sweepBetween returns an angle that is negative if clockwise. Only isMinor tells a whole turn from none.
func sweepBetween(start, end float64, isMinor, isClockwise bool) float64 {
	const turn, noise = 2 * math.Pi, 1e-9
	if isClockwise {
		return -sweepBetween(end, start, isMinor, false)
	}
	sweep := math.Mod(end-start+turn, turn)
	switch {
	case sweep > noise && sweep < turn-noise:
		return sweep
	case isMinor:
		return 0
	}
	return turn
}

// ellipse is a family of them, alike but for size. sin and cos are those of the major axis's angle.
type ellipse struct {
	centre          geo.Point
	sin, cos, ratio float64
}

// polar returns a point's parametric angle, and the semi-major axis of the ellipse through it.
func (e *ellipse) polar(point geo.Point) (angle, radius float64) {
	dx := point.X - e.centre.X
	dy := point.Y - e.centre.Y
	along := dx*e.cos + dy*e.sin
	across := (dy*e.cos - dx*e.sin) / e.ratio
	return math.Atan2(across, along), math.Hypot(along, across)
}

// at is the reverse of polar.
func (e *ellipse) at(angle, radius float64) geo.Point {
	along := radius * math.Cos(angle)
	across := radius * math.Sin(angle) * e.ratio
	return geo.Point{X: e.centre.X + along*e.cos - across*e.sin, Y: e.centre.Y + along*e.sin + across*e.cos}
}

// appendBezier gives a cubic curve as many edges as a half circle has.
func (p *parser) appendBezier(first, second, end geo.Point, z float64) {
	start := p.geometry.XY[len(p.geometry.XY)-1]
	p.appendSamples(math.Pi, end, z, func(share float64) geo.Point {
		middle := geo.Between(first, second, share)
		early := geo.Between(geo.Between(start, first, share), middle, share)
		late := geo.Between(middle, geo.Between(second, end, share), share)
		return geo.Between(early, late, share)
	})
}

// appendSamples adds a curve that turns through an angle, given its point at each share of the way.
func (p *parser) appendSamples(angle float64, end geo.Point, z float64, at func(share float64) geo.Point) {
	g := &p.geometry
	startZ := g.Height(len(g.XY) - 1)
	steps := math.Ceil(angle / curve.MaxStep)
	for step := 1.0; step < steps; step++ {
		share := step / steps
		g.Add(at(share), startZ+share*(z-startZ))
	}
	g.Add(end, z)
}
