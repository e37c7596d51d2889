package bulk

import (
	"encoding/binary"
	"slices"
	"strconv"
	"unsafe"

	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// row is a feature waiting for its page, in memory or in a scratch file. It has
// no pointers, so the garbage collector never looks at the millions that are held.
//
//	size (4) | order (8) | weight (4) | unnamed (4) | id | properties | geometry
//
// A geometry is its kind (1), and then its count of members and those, or its four arrays.
// Each array, like the id and the properties, is a varint count and the items as they lie in memory.
type row []byte

const (
	orderAt   = 4
	weightAt  = 12
	unnamedAt = 16
	rowHeader = 20

	// nowhere is the order of features with no position, which so go last.
	nowhere = ^uint64(0)
)

var le = binary.LittleEndian

// firstRow returns the row that data starts with.
func firstRow(data []byte) row { return data[:le.Uint32(data)] }

// order is the feature's Hilbert value.
func (r row) order() uint64 { return le.Uint64(r[orderAt:]) }

// weight is the feature's [page.Item.Bytes].
func (r row) weight() int { return int(le.Uint32(r[weightAt:])) }

// unnamed counts, from 1, the features that came without an id. It is 0 for the others.
func (r row) unnamed() int { return int(le.Uint32(r[unnamedAt:])) }

// rowBound returns a size that the item's row does not exceed.
func rowBound(item *page.Item) int {
	return rowHeader + 2*binary.MaxVarintLen32 + len(item.ID) + len(item.Properties) + geometryBound(&item.Geometry)
}

func geometryBound(g *geo.Geometry) int {
	size := 1 + 4*binary.MaxVarintLen32 + 16*len(g.XY) + 8*len(g.Z) + 4*len(g.Ends) + 4*len(g.Polygons)
	for i := range g.Members {
		size += geometryBound(&g.Members[i])
	}
	return size
}

func appendRow(dst []byte, item *page.Item, order uint64, unnamed int) []byte {
	start := len(dst)
	dst = le.AppendUint32(dst, 0)
	dst = le.AppendUint64(dst, order)
	dst = le.AppendUint32(dst, uint32(item.Bytes()))
	dst = le.AppendUint32(dst, uint32(unnamed))
	dst = appendArray(dst, item.ID)
	dst = appendArray(dst, item.Properties)
	dst = appendGeometry(dst, &item.Geometry)
	le.PutUint32(dst[start:], uint32(len(dst)-start))
	return dst
}

func appendGeometry(dst []byte, g *geo.Geometry) []byte {
	dst = append(dst, byte(g.Kind))
	if g.Kind == geo.KindCollection {
		dst = binary.AppendUvarint(dst, uint64(len(g.Members)))
		for i := range g.Members {
			dst = appendGeometry(dst, &g.Members[i])
		}
		return dst
	}
	dst = appendArray(dst, g.XY)
	dst = appendArray(dst, g.Z)
	dst = appendArray(dst, g.Ends)
	return appendArray(dst, g.Polygons)
}

// element is what the arrays of a feature are made of.
type element interface {
	byte | int32 | float64 | geo.Point
}

func appendArray[T element](dst []byte, items []T) []byte {
	if len(items) == 0 {
		return append(dst, 0)
	}
	dst = binary.AppendUvarint(dst, uint64(len(items)))
	return append(dst, memoryOf(items)...)
}

// memoryOf returns the bytes of an array that is not empty. No other process reads rows, so any byte order will do.
func memoryOf[T element](items []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), len(items)*int(unsafe.Sizeof(items[0])))
}

// unpacker turns rows back into items, which share the rows' text and the unpacker's arrays.
type unpacker struct {
	items  []page.Item
	digits []byte
	xy     []geo.Point
	z      []float64
	parts  []int32
	// rest is what is unread of the present row.
	rest []byte
}

// unpack gives the nth feature that came without an id newID(n). The items last until the next call.
func (u *unpacker) unpack(rows []row, newID func(n int) int64) []page.Item {
	u.items = slices.Grow(u.items[:0], len(rows))[:len(rows)]
	u.digits = u.digits[:0]
	u.xy = u.xy[:0]
	u.z = u.z[:0]
	u.parts = u.parts[:0]
	for i, r := range rows {
		item := &u.items[i]
		u.rest = r[rowHeader:]
		item.ID = u.text()
		item.Properties = u.text()
		u.geometry(&item.Geometry)
		if n := r.unnamed(); n > 0 {
			start := len(u.digits)
			u.digits = strconv.AppendInt(u.digits, newID(n), 10)
			item.ID = u.digits[start:]
		}
	}
	return u.items
}

func (u *unpacker) count() int {
	n, size := binary.Uvarint(u.rest)
	u.rest = u.rest[size:]
	return int(n)
}

func (u *unpacker) text() []byte {
	size := u.count()
	text := u.rest[:size]
	u.rest = u.rest[size:]
	return text
}

func (u *unpacker) geometry(g *geo.Geometry) {
	*g = geo.Geometry{Kind: geo.Kind(u.rest[0])}
	u.rest = u.rest[1:]
	if g.Kind == geo.KindCollection {
		g.Members = make([]geo.Geometry, u.count())
		for i := range g.Members {
			u.geometry(&g.Members[i])
		}
		return
	}
	g.XY = readArray(u, &u.xy)
	g.Z = readArray(u, &u.z)
	g.Ends = readArray(u, &u.parts)
	g.Polygons = readArray(u, &u.parts)
}

// readArray copies the next array to the end of store, and returns it there. No items give nil.
func readArray[T element](u *unpacker, store *[]T) []T {
	count := u.count()
	if count == 0 {
		return nil
	}
	start := len(*store)
	*store = slices.Grow(*store, count)[:start+count]
	items := (*store)[start:]
	size := copy(memoryOf(items), u.rest)
	u.rest = u.rest[size:]
	return items
}
