package thin

import (
	"plat/index"
	"plat/tiles/internal/mercator"
)

// Rect is a rectangle in a tile's units that is never empty, or else the zero Rect.
type Rect struct {
	Left, Top, Right, Bottom int16
}

func (r Rect) empty() bool { return r.Left >= r.Right || r.Top >= r.Bottom }

func (r Rect) union(o Rect) Rect {
	return Rect{min(r.Left, o.Left), min(r.Top, o.Top), max(r.Right, o.Right), max(r.Bottom, o.Bottom)}
}

// clip may return an empty Rect.
func (r Rect) clip(o Rect) Rect {
	return Rect{max(r.Left, o.Left), max(r.Top, o.Top), min(r.Right, o.Right), min(r.Bottom, o.Bottom)}
}

const (
	// grain is what reaches are rounded outward to: a quarter of a pixel, which compresses well.
	grain = mercator.Pixel / 4
	// viewSide is the side of a tile with its buffer.
	viewSide = mercator.Extent + 2*mercator.Buffer
)

// inset returns a view without its outermost units.
func inset(by int16) Rect {
	low, high := by-mercator.Buffer, mercator.Extent+mercator.Buffer-by
	return Rect{low, low, high, high}
}

// worldBox is a box in the units of the deepest zoom.
type worldBox struct {
	left, top, right, bottom int64
}

func inWorld(b *index.Box) worldBox {
	return worldBox{
		left:   mercator.WorldX(b.MinX),
		top:    mercator.WorldY(b.MaxY),
		right:  mercator.WorldX(b.MaxX),
		bottom: mercator.WorldY(b.MinY),
	}
}

// view is a square of the map at one zoom, as large as a tile with its buffer, with its corner on a pixel's.
type view struct {
	zoom int
	// left and top place that corner in the zoom's units.
	left, top int64
}

func viewOf(f *mercator.Frame) view {
	return view{zoom: f.Zoom, left: f.Left - mercator.Buffer, top: f.Top - mercator.Buffer}
}

// viewAround returns the view that starts where a box does.
func viewAround(b *worldBox, zoom int) view {
	shift := mercator.MaxZoom - zoom
	const withinPixel = mercator.Pixel - 1
	return view{zoom: zoom, left: (b.left >> shift) &^ withinPixel, top: (b.top >> shift) &^ withinPixel}
}

// place returns how far a box reaches within the view, its longer side in units, and whether all of it is in view.
func (v *view) place(b *worldBox) (reach Rect, size int64, whole bool) {
	shift := (mercator.MaxZoom - v.zoom) & 63 // The mask spares each shift a range check.
	left, right := b.left>>shift-v.left, b.right>>shift-v.left
	top, bottom := b.top>>shift-v.top, b.bottom>>shift-v.top
	size = max(right-left, bottom-top)
	const last = viewSide - 1
	whole = left|top|(last-right)|(last-bottom) >= 0 // None of the four is negative.
	if !whole {
		left, right = min(max(left, 0), last), min(max(right, 0), last)
		top, bottom = min(max(top, 0), last), min(max(bottom, 0), last)
	}
	round := func(v int64) int16 { return int16(v&^(grain-1) - mercator.Buffer) }
	return Rect{round(left), round(top), round(right) + grain, round(bottom) + grain}, size, whole
}

// holds reports whether all of a box is in view.
func (v *view) holds(b *worldBox) bool {
	_, _, whole := v.place(b)
	return whole
}
