// Package mercator places longitude and latitude on a Web Mercator tile.
package mercator

import (
	"math"

	"plat/internal/geometry/geo"
)

const (
	// Extent is a tile's side in units; y grows southward.
	Extent = 4096
	// Buffer is how far past its edges a tile reaches.
	Buffer = 64
	// Pixel is a 256th of a tile.
	Pixel = Extent / 256
)

// Window returns the lon/lat box of a tile with its buffer. At the antimeridian it runs past ±180.
func Window(z, x, y int) geo.Box {
	const margin = float64(Buffer) / Extent
	tiles := math.Exp2(float64(z))
	lon := func(x float64) float64 { return x/tiles*360 - 180 }
	lat := func(y float64) float64 { return math.Atan(math.Sinh(math.Pi*(1-2*y/tiles))) * 180 / math.Pi }
	return geo.Box{
		MinX: lon(float64(x) - margin), MinY: lat(float64(y+1) + margin),
		MaxX: lon(float64(x+1) + margin), MaxY: lat(float64(y) - margin),
	}
}

// Windows returns the tile's window and, at the antimeridian, the same window a turn east or west.
func Windows(z, x, y int) []geo.Box {
	window := Window(z, x, y)
	windows := []geo.Box{window}
	turned := func(by float64) geo.Box {
		return geo.Box{MinX: window.MinX + by, MinY: window.MinY, MaxX: window.MaxX + by, MaxY: window.MaxY}
	}
	if x == 0 {
		windows = append(windows, turned(360))
	}
	if x == 1<<z-1 {
		windows = append(windows, turned(-360))
	}
	return windows
}

// Position returns where a point lies in tiles at a zoom. It is infinite at a pole.
func Position(p geo.Point, z int) (x, y float64) {
	tiles := math.Exp2(float64(z))
	sin := math.Sin(p.Y * math.Pi / 180)
	return (p.X + 180) / 360 * tiles, (0.5 - math.Atanh(sin)/(2*math.Pi)) * tiles
}

// Frame maps one window of a tile to the tile's units.
type Frame struct {
	Window geo.Box
	Zoom   int
	// Left and Top place the tile's corner on the map, in units. Left is a turn away if the window is.
	Left, Top int64
	// Straight is the height in units up to which an edge that is straight in
	// lon/lat bends by under half a unit.
	Straight float64
	// Steepest is the most units that a degree of latitude takes within the window.
	Steepest float64

	unitsPerLon, rowsPerLat float64
	// rows holds y at evenly spaced latitudes. Reading between them is within a
	// tenth of a unit, and ten times quicker than the logarithm.
	rows []float64
	// parabola takes the place of rows from parabolaZoom. Its variable is the latitude above the window's foot.
	parabola [3]float64
}

// parabolaZoom is the first zoom at which a parabola gives y to within a tenth of a unit.
const parabolaZoom = 8

// Frames returns a frame for each of the tile's Windows.
func Frames(z, x, y int) []Frame {
	windows := Windows(z, x, y)
	w := windows[0]
	frame := Frame{
		Zoom:        z,
		Top:         int64(y) * Extent,
		Straight:    2 * math.Sqrt(Extent*math.Exp2(float64(z))/(2*math.Pi)),
		unitsPerLon: Extent * math.Exp2(float64(z)) / 360,
	}
	frame.Steepest = frame.unitsPerLon / math.Cos(max(w.MaxY, -w.MinY)*math.Pi/180)
	if z < parabolaZoom {
		frame.tabulate(w, y)
	} else {
		frame.fitParabola(w, y)
	}
	frames := make([]Frame, len(windows))
	for i := range frames {
		frames[i] = frame
		turns := int64(math.Round((windows[i].MinX - w.MinX) / 360))
		frames[i].Window = windows[i]
		frames[i].Left = (int64(x) + turns<<z) * Extent
	}
	return frames
}

// exactY returns a latitude's place in the units of a tile in row y.
func (f *Frame) exactY(lat float64, y int) float64 {
	_, row := Position(geo.Point{Y: lat}, f.Zoom)
	return (row - float64(y)) * Extent
}

func (f *Frame) tabulate(w geo.Box, y int) {
	steps := 128
	if f.Zoom < 4 {
		steps = 2048
	}
	f.rowsPerLat = float64(steps) / (w.MaxY - w.MinY)
	f.rows = make([]float64, steps+1)
	for i := range f.rows {
		f.rows[i] = f.exactY(w.MinY+float64(i)/f.rowsPerLat, y)
	}
}

// fitParabola goes through the window's foot, middle and top.
func (f *Frame) fitParabola(w geo.Box, y int) {
	const foot, top = Extent + Buffer, -Buffer
	height := w.MaxY - w.MinY
	middle := f.exactY(w.MinY+height/2, y)
	f.parabola = [3]float64{foot, (4*middle - 3*foot - top) / height, (2*(foot+top) - 4*middle) / (height * height)}
}

// X returns a longitude's place in units.
func (f *Frame) X(lon float64) float64 { return (lon-f.Window.MinX)*f.unitsPerLon - Buffer }

// Longitudes returns how many degrees of longitude so many units span.
func (f *Frame) Longitudes(units float64) float64 { return units / f.unitsPerLon }

// Y returns a latitude's place in units. Outside the window it is only approximate, but never turns back.
func (f *Frame) Y(lat float64) float64 {
	if f.rows == nil {
		height := f.Window.MaxY - f.Window.MinY
		return f.onParabola(min(max(lat-f.Window.MinY, -height), 2*height))
	}
	return f.betweenRows(lat)
}

func (f *Frame) onParabola(t float64) float64 {
	return f.parabola[0] + t*(f.parabola[1]+t*f.parabola[2])
}

func (f *Frame) betweenRows(lat float64) float64 {
	row := (lat - f.Window.MinY) * f.rowsPerLat
	i := min(max(int(row), 0), len(f.rows)-2)
	return f.rows[i] + (f.rows[i+1]-f.rows[i])*(row-float64(i))
}

// Project returns a point's place in units.
func (f *Frame) Project(p geo.Point) geo.Point { return geo.Point{X: f.X(p.X), Y: f.Y(p.Y)} }

// ProjectPath is Project for a path within the window. It fills as many points of dst.
func (f *Frame) ProjectPath(dst, path []geo.Point) {
	dst = dst[:len(path)]
	if f.rows != nil {
		for i, p := range path {
			dst[i] = geo.Point{X: f.X(p.X), Y: f.betweenRows(p.Y)}
		}
		return
	}
	for i, p := range path {
		dst[i] = geo.Point{X: f.X(p.X), Y: f.onParabola(p.Y - f.Window.MinY)}
	}
}

// Degrees returns a distance in degrees that is at most one unit anywhere in the window.
func (f *Frame) Degrees() float64 { return 1 / f.Steepest }
