// Package raster paints tile geometry, anti-aliased.
package raster

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"

	"golang.org/x/image/vector"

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
	// outlineShare thins the outline of a small polygon in step with its side, so
	// that a mesh of them is an even tone rather than solid ink.
	outlineShare = 0.08
	fillOpacity  = 0.45
)

// markSteps is about the work of painting one edge or dot.
const markSteps = 32

// Canvas is one tile's picture. All of a layer's polygons go into one coverage
// mask, where the halves of a shared border add up and leave no seam.
type Canvas struct {
	meter       *halt.Meter
	image       *image.RGBA
	fill, marks vector.Rasterizer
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
		perUnit: float32(side) / mercator.Extent,
		density: float32(density),
	}
	growth := min(float32(zoom)/fullSizeZoom, 1)
	c.weight = 0.4 + 0.6*growth*growth
	c.fill.Reset(side, side)
	c.marks.Reset(side, side)
	return c
}

func (c *Canvas) pixel(p grid.Point) (x, y float32) {
	return float32(p.X) * c.perUnit, float32(p.Y) * c.perUnit
}

// Add draws one feature of the present layer.
func (c *Canvas) Add(dimension int, paths *grid.Paths) {
	if dimension == 0 {
		for _, p := range paths.Points {
			c.dot(p)
		}
	}
	for i := range paths.Ends {
		path := paths.Path(i)
		if dimension == 2 {
			c.ring(path)
			continue
		}
		for k := range path[1:] {
			c.stroke(path[k], path[k+1], lineWidth*c.weight)
		}
	}
}

func (c *Canvas) ring(ring []grid.Point) {
	last := ring[len(ring)-1]
	c.fill.MoveTo(c.pixel(last))
	for _, p := range ring {
		if c.meter.Stops(markSteps) {
			return
		}
		c.fill.LineTo(c.pixel(p))
	}
	side := math.Sqrt(math.Abs(float64(grid.Area(ring)))/2) / mercator.Pixel
	for _, p := range ring {
		c.stroke(last, p, min(outlineShare*float32(side), outlineWidth))
		last = p
	}
}

// stroke draws a rectangle that runs a little past both ends, which closes the joints.
func (c *Canvas) stroke(from, to grid.Point, width float32) {
	if c.meter.Stops(markSteps) {
		return
	}
	x0, y0 := c.pixel(from)
	x1, y1 := c.pixel(to)
	scale := width * c.density / 2 / float32(math.Hypot(float64(x1-x0), float64(y1-y0)))
	dx, dy := (x1-x0)*scale, (y1-y0)*scale
	x0, y0 = x0-dx/2, y0-dy/2
	x1, y1 = x1+dx/2, y1+dy/2
	c.marks.MoveTo(x0+dy, y0-dx)
	c.marks.LineTo(x1+dy, y1-dx)
	c.marks.LineTo(x1-dy, y1+dx)
	c.marks.LineTo(x0-dy, y0+dx)
	c.marks.ClosePath()
}

// dot winds the same way as stroke, so that the two never cancel.
func (c *Canvas) dot(centre grid.Point) {
	const sides = 16
	if c.meter.Stops(markSteps) {
		return
	}
	x, y := c.pixel(centre)
	radius := dotRadius * c.weight * c.density
	c.marks.MoveTo(x+radius, y)
	for i := 1; i < sides; i++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		c.marks.LineTo(x+radius*float32(cos), y+radius*float32(sin))
	}
	c.marks.ClosePath()
}

// EndLayer paints what has been added, and starts the next layer.
func (c *Canvas) EndLayer(ink color.NRGBA) {
	wash := ink
	wash.A = uint8(fillOpacity * float32(ink.A))
	c.paint(&c.fill, wash)
	c.paint(&c.marks, ink)
}

// paint lays ink on the picture through a mask, and clears the mask.
func (c *Canvas) paint(mask *vector.Rasterizer, ink color.NRGBA) {
	bounds := c.image.Bounds()
	mask.DrawOp = draw.Over
	mask.Draw(c.image, bounds, image.NewUniform(ink), image.Point{})
	mask.Reset(bounds.Dx(), bounds.Dy())
}

// PNG encodes the picture.
func (c *Canvas) PNG() ([]byte, error) {
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	err := encoder.Encode(&out, c.image)
	return out.Bytes(), err
}
