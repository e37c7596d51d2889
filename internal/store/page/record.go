package page

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// Record is one row of a page. Whatever it returns is read-only.
type Record struct {
	page *Page
	row  int
}

// ID returns the id as JSON. It is empty for a vacant row.
func (r Record) ID() []byte {
	w := &r.page.rows[r.row]
	return r.page.text[w.id:w.properties:w.properties]
}

// Properties returns a JSON object, or null.
func (r Record) Properties() []byte {
	w := &r.page.rows[r.row]
	return r.page.text[w.properties:w.textEnd:w.textEnd]
}

// Box returns the geometry's exact bounds.
func (r Record) Box() geo.Box { return r.page.rows[r.row].box }

// Bytes is Item.Bytes.
func (r Record) Bytes() int {
	w := &r.page.rows[r.row]
	if w.kind == geo.KindCollection {
		return int(w.textEnd-w.id) + 16*r.page.collections[w.ends].Vertices()
	}
	return int(w.textEnd-w.id) + 16*int(w.xyEnd-w.xy)
}

// Kind returns the geometry's kind.
func (r Record) Kind() geo.Kind { return r.page.rows[r.row].kind }

// Item returns the whole row.
func (r Record) Item() Item {
	item := Item{ID: r.ID(), Properties: r.Properties()}
	r.view(&item.Geometry)
	return item
}

func (r Record) view(g *geo.Geometry) {
	p := r.page
	w := &p.rows[r.row]
	if w.kind == geo.KindCollection {
		*g = p.collections[w.ends]
		return
	}
	p.view(w, g)
}

func (p *Page) view(w *row, g *geo.Geometry) {
	g.Kind, g.XY = w.kind, p.xy[w.xy:w.xyEnd:w.xyEnd]
	g.Z, g.Ends, g.Polygons, g.Members = nil, nil, nil, nil
	if w.hasZ {
		g.Z = p.z[w.xy:w.xyEnd:w.xyEnd]
	}
	if w.ends < w.polygons {
		g.Ends = p.parts[w.ends:w.polygons:w.polygons]
	}
	if w.polygons < w.partsEnd {
		g.Polygons = p.parts[w.polygons:w.partsEnd:w.partsEnd]
	}
}

// Shape returns the geometry ready for questions. A small one is laid out in
// scratch, which must be zero or have served only here, and lasts until that
// is used again. A large one is indexed once and kept with the page.
func (r Record) Shape(scratch *shape.Shape) *shape.Shape {
	p := r.page
	if w := &p.rows[r.row]; shape.Plain(w.kind, int(w.xyEnd-w.xy)) {
		p.view(w, &scratch.Geometry)
		scratch.Box = w.box
		return scratch
	}
	kept := &p.shapes[r.row]
	if s := kept.Load(); s != nil {
		return s
	}
	s := shape.New(r.Item().Geometry)
	if kept.CompareAndSwap(nil, s) {
		p.charge(s.Overhead())
	}
	return s
}

// AppendGeoJSON appends the row as a Feature. The text is kept with the page,
// because printing numbers is most of the cost of an answer.
func (r Record) AppendGeoJSON(dst []byte) []byte {
	kept := &r.page.geojson[r.row]
	if text := kept.Load(); text != nil {
		return append(dst, *text...)
	}
	start, item := len(dst), r.Item()
	dst = item.AppendGeoJSON(dst)
	if text := slices.Clone(dst[start:]); kept.CompareAndSwap(nil, &text) {
		r.page.charge(cap(text) + 24)
	}
	return dst
}

// AppendGeoJSON appends the item as a Feature.
func (it *Item) AppendGeoJSON(dst []byte) []byte {
	dst = append(append(dst, `{"type":"Feature","id":`...), it.ID...)
	dst = it.Geometry.AppendGeoJSON(append(dst, `,"geometry":`...))
	return append(append(append(dst, `,"properties":`...), it.Properties...), '}')
}
