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
	return worldBox{mercator.WorldX(b.MinX), mercator.WorldY(b.MaxY), mercator.WorldX(b.MaxX), mercator.WorldY(b.MinY)}
}

// view is a square of the map at one zoom, as large as a tile with its buffer, with its corner on a pixel's.
type view struct {
	zoom int
	// left and top place that corner in the zoom's units.
	left, top int64
}

func viewOf(f *mercator.Frame) view {
	return view{f.Zoom, f.Left - mercator.Buffer, f.Top - mercator.Buffer}
}

// viewAround returns the view that starts where a box does.
func viewAround(b *worldBox, zoom int) view {
	shift := mercator.MaxZoom - zoom
	return view{zoom, b.left >> shift &^ (mercator.Pixel - 1), b.top >> shift &^ (mercator.Pixel - 1)}
}

// place returns how far a box reaches within the view, its longer side in units, and whether all of it is in view.
func (v *view) place(b *worldBox) (reach Rect, size int64, whole bool) {
	shift := (mercator.MaxZoom - v.zoom) & 63 // The mask spares each shift a range check.
	left, top, right, bottom := b.left>>shift-v.left, b.top>>shift-v.top, b.right>>shift-v.left, b.bottom>>shift-v.top
	size = max(right-left, bottom-top)
	const last = viewSide - 1
	if whole = left|top|(last-right)|(last-bottom) >= 0; !whole {
		left, top, right, bottom = min(max(left, 0), last), min(max(top, 0), last), min(max(right, 0), last), min(max(bottom, 0), last)
	}
	round := func(v int64) int16 { return int16(v&^(grain-1) - mercator.Buffer) }
	return Rect{round(left), round(top), round(right) + grain, round(bottom) + grain}, size, whole
}
