package page

import (
	"slices"
	"sync/atomic"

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
func (r Record) Box() geo.Box {
	if boxes := r.page.boxes; boxes != nil {
		return boxes[r.row]
	}
	return r.page.measure(r.row)
}

func (p *Page) measure(row int) geo.Box {
	w := &p.rows[row]
	switch {
	case w.kind == geo.KindCollection:
		return p.collections[w.ends].Bounds()
	case w.xyEnd == w.xy+1:
		at := p.xy[w.xy]
		return geo.Box{MinX: at.X, MinY: at.Y, MaxX: at.X, MaxY: at.Y}
	}
	return geo.BoxOf(p.xy[w.xy:w.xyEnd])
}

// Bytes is Item.Bytes.
func (r Record) Bytes() int {
	w := &r.page.rows[r.row]
	if w.kind == geo.KindCollection {
		return int(w.textEnd-w.id) + pointBytes*r.page.collections[w.ends].Vertices()
	}
	return int(w.textEnd-w.id) + pointBytes*int(w.xyEnd-w.xy)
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

// view points g at a flat row's arrays. It is only just small enough to be inlined into Shape.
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
	w := &p.rows[r.row]
	if shape.Plain(w.kind, int(w.xyEnd-w.xy)) {
		p.view(w, &scratch.Geometry)
		scratch.Box = r.Box()
		return scratch
	}
	kept := &p.shapes[r.row]
	if s := kept.Load(); s != nil {
		return s
	}
	s := shape.NewWithin(r.Item().Geometry, r.Box())
	if kept.CompareAndSwap(nil, s) {
		p.charge(s.Overhead())
	}
	return s
}

// AppendGeoJSON appends the row as a Feature. The text is kept with the page,
// because printing numbers is most of the cost of an answer.
func (r Record) AppendGeoJSON(dst []byte) []byte {
	kept := &r.page.texts()[r.row]
	if text := kept.Load(); text != nil {
		return append(dst, *text...)
	}
	start := len(dst)
	item := r.Item()
	dst = item.AppendGeoJSON(dst)
	text := slices.Clone(dst[start:])
	if kept.CompareAndSwap(nil, &text) {
		const sliceHeader = 24
		r.page.charge(cap(text) + sliceHeader)
	}
	return dst
}

func (p *Page) texts() *[MaxRows]atomic.Pointer[[]byte] {
	if texts := p.geojson.Load(); texts != nil {
		return texts
	}
	if p.geojson.CompareAndSwap(nil, new([MaxRows]atomic.Pointer[[]byte])) {
		p.charge(MaxRows * pointerBytes)
	}
	return p.geojson.Load()
}

// AppendGeoJSON appends the item as a Feature.
func (it *Item) AppendGeoJSON(dst []byte) []byte {
	dst = append(dst, `{"type":"Feature","id":`...)
	dst = append(dst, it.ID...)
	dst = append(dst, `,"geometry":`...)
	dst = it.Geometry.AppendGeoJSON(dst)
	dst = append(dst, `,"properties":`...)
	dst = append(dst, it.Properties...)
	return append(dst, '}')
}
