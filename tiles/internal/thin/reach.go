package thin

import (
	"iter"

	"plat/index"
	"plat/internal/geometry/derive"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/prefetch"
	"plat/internal/store/page"
)

// An index box is rounded outward, by less than this many degrees.
const boxSlack = 360.0 / (1 << 23)

func search(window geo.Box) index.Box {
	return index.Enclose(window.MinX, window.MinY, window.MaxX, window.MaxY)
}

func widen(b index.Box) geo.Box {
	return geo.Box{MinX: float64(b.MinX), MinY: float64(b.MinY), MaxX: float64(b.MaxX), MaxY: float64(b.MaxY)}
}

// Reach returns the box that a feature with these bounds takes part by, for a form that goes ByBox.
func Reach(form derive.Form, bounds geo.Box) geo.Box {
	// The window is rounded outward too.
	b := form.Reach(widen(search(bounds)))
	return geo.Box{MinX: b.MinX - boxSlack, MinY: b.MinY - boxSlack, MaxX: b.MaxX + boxSlack, MaxY: b.MaxY + boxSlack}
}

// farReaching yields the features that pass and whose form may reach a window, though their box does not.
// They are over half the world wide, and so cross the prime meridian.
func (c *Chooser) farReaching(window *geo.Box) iter.Seq[index.Entry] {
	return func(yield func(index.Entry) bool) {
		if !ByBox(c.form) {
			return
		}
		near := search(*window)
		for e := range c.tree.Search(index.Box{MinY: -90, MaxY: 90}) {
			if c.fails(1) {
				return
			}
			reaches := !e.Box.Intersects(near) && search(c.form.Reach(widen(e.Box))).Intersects(near)
			if reaches && c.passes(e) && !yield(e) {
				return
			}
		}
	}
}

// surelyReaches reports whether the window holds a whole side of the box, since a vertex lies on each.
func surelyReaches(window *geo.Box, b index.Box) bool {
	minX, minY, maxX, maxY := float64(b.MinX), float64(b.MinY), float64(b.MaxX), float64(b.MaxY)
	holdsWidth := window.MinX <= minX && maxX <= window.MaxX
	holdsHeight := window.MinY <= minY && maxY <= window.MaxY
	switch {
	case holdsWidth && holdsHeight:
		return true
	case holdsWidth:
		return window.MinY <= minY && minY+boxSlack <= window.MaxY || maxY <= window.MaxY && window.MinY <= maxY-boxSlack
	case holdsHeight:
		return window.MinX <= minX && minX+boxSlack <= window.MaxX || maxX <= window.MaxX && window.MinX <= maxX-boxSlack
	}
	return false
}

// reaches reads the feature only if its box does not tell.
func (c *Chooser) reaches(e index.Entry, window *geo.Box) bool {
	if surelyReaches(window, e.Box) || ByBox(c.form) {
		return true
	}
	found, err := c.Collection.Record(e)
	if err != nil {
		c.err = err
		return false
	}
	record := page.Record(found)
	if c.fails(halt.FeatureSteps(record.Bytes())) {
		return false
	}
	// To try some vertices first mostly spares it the index of a large shape.
	const tries = 8
	vertices := record.Item().Geometry.XY
	prefetch.Slice(vertices)
	for i := 0; i < len(vertices); i += len(vertices)/tries + 1 {
		if window.Holds(vertices[i]) {
			return true
		}
	}
	return record.Shape(&c.scratch).IntersectsBox(*window)
}
