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
func Decode(data []byte) (*Page, error) {
	p := new(Page)
	if err := p.decode(data); err != nil {
		return nil, err
	}
	return p, nil
}

// Scratch decodes one page after another into the same memory. The zero value is ready.
type Scratch struct{ page Page }

// Decode is the package's, but the page and all that it lends are good only until the next call.
func (s *Scratch) Decode(data []byte) (*Page, error) {
	if err := s.page.decode(data); err != nil {
		return nil, err
	}
	return &s.page, nil
}

// resized returns a list of that length, in the old one's memory if that has room.
func resized[T any](old []T, length uint32) []T {
	if int(length) > cap(old) {
		return make([]T, length)
	}
	return old[:length]
}

// decode replaces the page's contents. Checksums are the defence against damage,
// so it reads without testing each length, and turns a read out of range into an error.
func (p *Page) decode(data []byte) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("malformed page: %v", cause)
		}
	}()
	d := decoder{data: data}
	rows := d.count()
	vertices := d.count()
	parts := d.count()
	textSize := d.count()
	packedSize := d.count()
	if rows > MaxRows || int(vertices) > len(data) || parts > 2*vertices {
		return fmt.Errorf("malformed page: %d rows and %d vertices in %d bytes", rows, vertices, len(data))
	}
	sections := data[d.at:]
	block, err := s2.Decode(p.text[:cap(p.text)], sections[:packedSize])
	if err != nil {
		return fmt.Errorf("malformed page: %w", err)
	}
	boxes := p.boxes
	*p = Page{
		rows:  resized(p.rows, rows),
		text:  block[:textSize],
		xy:    resized(p.xy, vertices),
		parts: resized(p.parts, parts)[:0],
	}
	decodePositions(p.xy, sections[packedSize:])
	p.decodeRows(block[textSize:])
	if vertices > rows {
		p.boxes = resized(boxes, rows)
		for i := range p.boxes {
			p.boxes[i] = p.measure(i)
		}
	}
	return nil
}

func (p *Page) decodeRows(layout []byte) {
	d := decoder{page: p, data: layout}
	var textAt uint32
	plain := true
	for i := range p.rows {
		w := &p.rows[i]
		*w = row{id: textAt}
		w.properties = w.id + d.count()
		w.textEnd = w.properties + d.count()
		textAt = w.textEnd
		d.geometry(w)
		if w.kind == geo.KindCollection {
			w.ends = uint32(len(p.collections))
			p.collections = append(p.collections, d.members())
		}
		plain = plain && shape.Plain(w.kind, int(w.xyEnd-w.xy))
	}
	if !plain {
		p.shapes = make([]atomic.Pointer[shape.Shape], len(p.rows))
	}
}

type decoder struct {
	page *Page
	data []byte
	at   int
	xyAt uint32
}

// count reads a varint. Unlike binary.Uvarint, it is small enough to be inlined.
func (d *decoder) count() (n uint32) {
	for shift := uint(0); ; shift += 7 {
		b := d.data[d.at]
		d.at++
		n |= uint32(b&0x7F) << (shift & 31)
		if b < 0x80 {
			return n
		}
	}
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
		p.z[i] = math.Float64frombits(binary.LittleEndian.Uint64(d.data[d.at:]))
		d.at += 8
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
