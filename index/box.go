package index

import "math"

// Box is a closed, axis-aligned rectangle. A point is a box with no extent.
//
// Coordinates are float32, which halves the tree's size and the memory that a
// search reads. Make boxes with [Enclose] and check exact geometry yourself.
type Box struct {
	MinX, MinY, MaxX, MaxY float32
}

// Enclose returns the smallest Box around a float64 rectangle. It rounds
// outward, so a search can find too much but never too little.
func Enclose(minX, minY, maxX, maxY float64) Box {
	return Box{roundDown(minX), roundDown(minY), -roundDown(-maxX), -roundDown(-maxY)}
}

func roundDown(v float64) float32 {
	rounded := float32(v)
	// Half of all values are rounded up, so the step back is taken without a branch.
	var steps uint32
	if float64(rounded) > v {
		steps = 1
	}
	pattern := math.Float32bits(rounded)
	down := 2*(pattern>>31) - 1 // The bits of a negative number rise as it falls.
	return math.Float32frombits(pattern + steps*down)
}

var (
	infinity   = float32(math.Inf(1))
	nowhere    = Box{infinity, infinity, -infinity, -infinity}
	everywhere = Box{-infinity, -infinity, infinity, infinity}
	finite     = Box{-math.MaxFloat32, -math.MaxFloat32, math.MaxFloat32, math.MaxFloat32}
)

func before(v float32) float32 { return math.Nextafter32(v, -infinity) }
func after(v float32) float32  { return math.Nextafter32(v, infinity) }

// Intersects reports whether the boxes share a point; touching counts.
func (b Box) Intersects(o Box) bool {
	return b.MinX <= o.MaxX && o.MinX <= b.MaxX && b.MinY <= o.MaxY && o.MinY <= b.MaxY
}

// Covers reports whether no point of o lies outside b.
func (b Box) Covers(o Box) bool {
	return b.MinX <= o.MinX && o.MaxX <= b.MaxX && b.MinY <= o.MinY && o.MaxY <= b.MaxY
}

func (b Box) empty() bool { return !(b.MinX <= b.MaxX && b.MinY <= b.MaxY) }

func (b Box) union(o Box) Box {
	return Box{min(b.MinX, o.MinX), min(b.MinY, o.MinY), max(b.MaxX, o.MaxX), max(b.MaxY, o.MaxY)}
}

// clip returns the part of b within o, which is empty if they are apart.
func (b Box) clip(o Box) Box {
	return Box{max(b.MinX, o.MinX), max(b.MinY, o.MinY), min(b.MaxX, o.MaxX), min(b.MaxY, o.MaxY)}
}

// Measures are float64: differences of float32 areas would be mostly rounding.

func (b Box) width() float64  { return float64(b.MaxX) - float64(b.MinX) }
func (b Box) height() float64 { return float64(b.MaxY) - float64(b.MinY) }
func (b Box) area() float64   { return b.width() * b.height() }
func (b Box) margin() float64 { return b.width() + b.height() }

func (b Box) centre() (x, y float64) {
	return (float64(b.MinX) + float64(b.MaxX)) / 2, (float64(b.MinY) + float64(b.MaxY)) / 2
}

// growth is the area that b gains by taking in o.
func (b Box) growth(o Box) float64 { return b.union(o).area() - b.area() }

func (b Box) overlap(o Box) float64 {
	if !b.Intersects(o) {
		return 0
	}
	return b.clip(o).area()
}

type axis int

const (
	axisX axis = iota
	axisY
)

var axes = [...]axis{axisX, axisY}

func (b Box) low(on axis) float32 {
	if on == axisX {
		return b.MinX
	}
	return b.MinY
}

func (b Box) high(on axis) float32 {
	if on == axisX {
		return b.MaxX
	}
	return b.MaxY
}
