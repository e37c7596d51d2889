package page

import (
	"encoding/binary"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/klauspost/compress/s2"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// Decode reverses Encode. It does not keep data.
//
// Checksums are the defence against damage, so this reads without testing each
// length, and turns a read out of range into an error.
func Decode(data []byte) (p *Page, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			p, err = nil, fmt.Errorf("malformed page: %v", cause)
		}
	}()
	d := decoder{rest: data}
	rows := d.count()
	vertices := d.count()
	parts := d.count()
	textSize := d.count()
	packedSize := d.count()
	if rows > MaxRows || int(vertices) > len(data) || parts > 2*vertices {
		return nil, fmt.Errorf("malformed page: %d rows and %d vertices in %d bytes", rows, vertices, len(data))
	}
	block, err := s2.Decode(nil, d.rest[:packedSize])
	if err != nil {
		return nil, fmt.Errorf("malformed page: %w", err)
	}
	p = &Page{
		rows:    make([]row, rows),
		text:    block[:textSize],
		xy:      make([]geo.Point, vertices),
		parts:   make([]int32, 0, parts),
		shapes:  make([]atomic.Pointer[shape.Shape], rows),
		geojson: make([]atomic.Pointer[[]byte], rows),
	}
	decodePositions(p.xy, d.rest[packedSize:])

	d = decoder{page: p, rest: block[textSize:]}
	var textAt uint32
	for i := range p.rows {
		w := &p.rows[i]
		w.id = textAt
		w.properties = w.id + d.count()
		w.textEnd = w.properties + d.count()
		textAt = w.textEnd
		d.geometry(w)
		if w.kind == geo.KindCollection {
			w.ends = uint32(len(p.collections))
			p.collections = append(p.collections, d.members())
			w.box = p.collections[w.ends].Bounds()
		} else {
			w.box = geo.BoxOf(p.xy[w.xy:w.xyEnd])
		}
	}
	return p, nil
}

type decoder struct {
	page *Page
	rest []byte
	xyAt uint32
}

func (d *decoder) count() uint32 {
	if n := d.rest[0]; n < 0x80 {
		d.rest = d.rest[1:]
		return uint32(n)
	}
	n, size := binary.Uvarint(d.rest)
	d.rest = d.rest[size:]
	return uint32(n)
}

// geometry fills in a row's geometry. For a collection it reads only the kind.
func (d *decoder) geometry(w *row) {
	kind := d.count()
	w.kind = geo.Kind(kind &^ hasZFlag)
	w.hasZ = kind&hasZFlag != 0
	if w.kind == geo.KindCollection {
		return
	}
	p := d.page
	w.xy = d.xyAt
	w.xyEnd = w.xy + d.count()
	d.xyAt = w.xyEnd
	w.ends = uint32(len(p.parts))
	w.polygons = d.ends()
	w.partsEnd = d.ends()
	if !w.hasZ {
		return
	}
	if p.z == nil {
		p.z = make([]float64, len(p.xy))
	}
	for i := w.xy; i < w.xyEnd; i++ {
		p.z[i] = math.Float64frombits(binary.LittleEndian.Uint64(d.rest))
		d.rest = d.rest[8:]
	}
}

// ends adds one list to the page's parts, and returns where it stops there.
func (d *decoder) ends() uint32 {
	for range d.count() {
		d.page.parts = append(d.page.parts, int32(d.count()))
	}
	return uint32(len(d.page.parts))
}

func (d *decoder) members() geo.Geometry {
	collection := geo.Geometry{Kind: geo.KindCollection}
	for range d.count() {
		var w row
		var member geo.Geometry
		d.geometry(&w)
		if w.kind == geo.KindCollection {
			member = d.members()
		} else {
			d.page.view(&w, &member)
		}
		collection.Members = append(collection.Members, member)
	}
	return collection
}
