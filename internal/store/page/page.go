// Package page packs neighbouring features into one stored value, and lends
// them out again without copying.
package page

import (
	"sync/atomic"
	"unsafe"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

const (
	// MaxRows is the most features on a page: one bit each in a uint64.
	MaxRows = 64
	// TargetBytes is the size, as Item.Bytes counts it, at which a page takes no more rows.
	// A larger page compresses better, but costs more to read for one feature or to rewrite.
	TargetBytes = 48 << 10

	pointBytes   = 16
	pointerBytes = 8
)

// Item is a row on its way onto a page. One with no ID is a vacant row, which
// keeps the rows after it in their places.
type Item struct {
	// ID and Properties are compact JSON.
	ID, Properties []byte
	Geometry       geo.Geometry
}

// Vacant reports whether the row holds no feature.
func (it *Item) Vacant() bool { return len(it.ID) == 0 }

// Bytes returns the item's uncompressed size.
func (it *Item) Bytes() int {
	return len(it.ID) + len(it.Properties) + pointBytes*it.Geometry.Vertices()
}

// Page is a decoded page. It never changes, and is safe for concurrent use. Its
// large arrays hold no pointers, so a full cache costs the collector little.
type Page struct {
	rows []row
	// boxes has each row's bounds. It is nil if there is at most a position to a row, when they are soon worked out.
	boxes []geo.Box
	text  []byte
	xy    []geo.Point
	z     []float64
	parts []int32
	// collections holds the rows of KindCollection, which are not flat.
	collections []geo.Geometry

	// What is derived from a row is kept once it has been asked for.
	// shapes is nil if all are plain, and geojson until some text is wanted.
	shapes  []atomic.Pointer[shape.Shape]
	geojson atomic.Pointer[[MaxRows]atomic.Pointer[[]byte]]
	// cell is charged for what is derived. It is nil outside a cache.
	cell *Cell
}

// row holds offsets into its page's arrays.
type row struct {
	// The id is text[id:properties], and the properties run on to textEnd.
	id, properties, textEnd uint32
	xy, xyEnd               uint32
	// Geometry.Ends is parts[ends:polygons], and Geometry.Polygons runs on to
	// partsEnd. For a collection, ends is its place in collections.
	ends, polygons, partsEnd uint32
	kind                     geo.Kind
	hasZ                     bool
}

// Len returns the number of rows, vacant ones included.
func (p *Page) Len() int { return len(p.rows) }

// Record returns row i.
func (p *Page) Record(i int) Record { return Record{p, i} }

// Records returns the rows, with room to add more.
func (p *Page) Records() []Record {
	records := make([]Record, len(p.rows), MaxRows)
	for i := range records {
		records[i] = p.Record(i)
	}
	return records
}

// Items returns the rows for encoding again. They share their pages' arrays.
func Items(rows []Record) []Item {
	items := make([]Item, len(rows))
	for i, row := range rows {
		items[i] = row.Item()
	}
	return items
}

func (p *Page) bytes() int {
	rows := cap(p.rows)*int(unsafe.Sizeof(row{})) + 2*pointBytes*cap(p.boxes) + pointerBytes*cap(p.shapes)
	arrays := cap(p.text) + pointBytes*cap(p.xy) + 8*cap(p.z) + 4*cap(p.parts)
	return int(unsafe.Sizeof(*p)) + rows + arrays
}
