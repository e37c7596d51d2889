// Package raster paints tile geometry, anti-aliased.
package raster

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"

	"plat/internal/halt"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
)

// Sizes are in pixels of a 256-pixel tile. Lines and dots reach theirs at
// fullSizeZoom, from 40% at zoom 0. A dot must fit within the tile's buffer.
const (
	lineWidth    = 1.6
	dotRadius    = 3
	fullSizeZoom = 12
	outlineWidth = 0.7
	// outlineShare thins the outline of a small polygon by the root of its side, so
	// that a mesh of them darkens as it gets finer, and is solid ink only when far finer than a pixel.
	outlineShare = 0.1
	fillOpacity  = 0.45
)

// markSteps is about the work of painting one edge or dot.
const markSteps = 32

// Canvas is one tile's picture. All of a layer's polygons go into one coverage
// mask, where the halves of a shared border add up and leave no seam.
type Canvas struct {
	meter       *halt.Meter
	image       *image.RGBA
	mask        *image.Alpha
	fill, marks coverage
	// perUnit converts tile units to pixels, and density is 1 or, for @2x, 2.
	perUnit, density float32
	// weight scales lines and dots.
	weight float32
}

// New returns an empty canvas of 256 pixels times the density. It paints no more once the meter stops.
func New(meter *halt.Meter, density, zoom int) *Canvas {
	side := 256 * density
	c := &Canvas{
		meter:   meter,
		image:   image.NewRGBA(image.Rect(0, 0, side, side)),
		mask:    image.NewAlpha(image.Rect(0, 0, side, side)),
		fill:    newCoverage(side),
		marks:   newCoverage(side),
		perUnit: float32(side) / mercator.Extent,
		density: float32(density),
	}
	growth := min(float32(zoom)/fullSizeZoom, 1)
	c.weight = 0.4 + 0.6*growth*growth
	return c
}

func (c *Canvas) pixel(p grid.Point) point {
	return point{float32(p.X) * c.perUnit, float32(p.Y) * c.perUnit}
}

// Add draws one feature of the present layer, which stands for count of them.
func (c *Canvas) Add(dimension int, paths *grid.Paths, count int) {
	if dimension == 0 {
		for _, p := range paths.Points {
			c.dot(p)
		}
	}
	for i := range paths.Ends {
		path := paths.Path(i)
		if dimension == 2 {
			c.ring(path, count)
			continue
		}
		for k := range path[1:] {
			c.stroke(path[k], path[k+1], lineWidth*c.weight)
		}
	}
}

// ring gives the outline as much ink as those of count polygons that shared the area would have.
func (c *Canvas) ring(ring []grid.Point, count int) {
	side := math.Sqrt(math.Abs(float64(grid.Area(ring)))/2) / mercator.Pixel
	width := min(outlineShare*float32(math.Sqrt(side*math.Sqrt(float64(count)))), outlineWidth)
	last := ring[len(ring)-1]
	for _, p := range ring {
		if c.meter.Stops(markSteps) {
			return
		}
		c.fill.edge(c.pixel(last), c.pixel(p))
		c.stroke(last, p, width)
		last = p
	}
}

// stroke draws a rectangle that runs a little past both ends, which closes the joints.
func (c *Canvas) stroke(from, to grid.Point, width float32) {
	if c.meter.Stops(markSteps) || from == to {
		return
	}
	a, b := c.pixel(from), c.pixel(to)
	dx, dy := b.x-a.x, b.y-a.y
	scale := width * c.density / 2 / float32(math.Sqrt(float64(dx*dx+dy*dy)))
	dx *= scale
	dy *= scale
	a = point{a.x - dx/2, a.y - dy/2}
	b = point{b.x + dx/2, b.y + dy/2}
	c.marks.polygon([]point{{a.x + dy, a.y - dx}, {b.x + dy, b.y - dx}, {b.x - dy, b.y + dx}, {a.x - dy, a.y + dx}})
}

// circle winds the same way as a stroke, so that the two never cancel.
var circle = func() (corners [16]point) {
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(corners)))
		corners[i] = point{float32(cos), float32(sin)}
	}
	return corners
}()

func (c *Canvas) dot(centre grid.Point) {
	if c.meter.Stops(markSteps) {
		return
	}
	at := c.pixel(centre)
	radius := dotRadius * c.weight * c.density
	corners := circle
	for i, p := range corners {
		corners[i] = point{at.x + radius*p.x, at.y + radius*p.y}
	}
	c.marks.polygon(corners[:])
}

// EndLayer paints what has been added, and starts the next layer.
func (c *Canvas) EndLayer(ink color.NRGBA) {
	wash := ink
	wash.A = uint8(fillOpacity * float32(ink.A))
	c.paint(&c.fill, wash)
	c.paint(&c.marks, ink)
}

// paint lays ink on what is covered, and clears that.
func (c *Canvas) paint(covered *coverage, ink color.NRGBA) {
	if covered.moveTo(c.mask.Pix) {
		draw.DrawMask(c.image, c.image.Bounds(), image.NewUniform(ink), image.Point{}, c.mask, image.Point{}, draw.Over)
	}
}

// PNG encodes the picture.
func (c *Canvas) PNG() ([]byte, error) {
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	err := encoder.Encode(&out, c.image)
	return out.Bytes(), err
}
