package bulk

import (
	"encoding/binary"
	"math"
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
// A point with no height is just plainPoint (1) and its position (16).
type row []byte

const (
	orderAt   = 4
	weightAt  = 12
	unnamedAt = 16
	rowHeader = 20

	plainPoint = 0xFF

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
	dst = slices.Grow(dst, rowHeader)[:start+rowHeader]
	le.PutUint64(dst[start+orderAt:], order)
	le.PutUint32(dst[start+weightAt:], uint32(item.Bytes()))
	le.PutUint32(dst[start+unnamedAt:], uint32(unnamed))
	dst = appendArray(dst, item.ID)
	dst = appendArray(dst, item.Properties)
	dst = appendGeometry(dst, &item.Geometry)
	le.PutUint32(dst[start:], uint32(len(dst)-start))
	return dst
}

func appendGeometry(dst []byte, g *geo.Geometry) []byte {
	if g.Kind == geo.KindPoint && len(g.XY) == 1 && len(g.Z)+len(g.Ends)+len(g.Polygons) == 0 {
		dst = append(dst, plainPoint)
		dst = le.AppendUint64(dst, math.Float64bits(g.XY[0].X))
		return le.AppendUint64(dst, math.Float64bits(g.XY[0].Y))
	}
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

// memoryOf returns the bytes of an array that is not empty. Every platform that Plat runs on is little-endian.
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
}

// unpack takes a page of rows, and gives the nth feature that came without an id newID(n).
// The items last until the next call.
func (u *unpacker) unpack(rows []byte, newID func(n int) int64) []page.Item {
	u.items = slices.Grow(u.items[:0], page.MaxRows)
	u.digits = u.digits[:0]
	u.xy = u.xy[:0]
	u.z = u.z[:0]
	u.parts = u.parts[:0]
	for i := 0; len(rows) > 0; i++ {
		r := firstRow(rows)
		rows = rows[len(r):]
		u.items = u.items[:i+1]
		item := &u.items[i]
		rest := []byte(r[rowHeader:])
		item.ID, rest = cutText(rest)
		item.Properties, rest = cutText(rest)
		u.geometry(&item.Geometry, rest)
		if n := r.unnamed(); n > 0 {
			start := len(u.digits)
			u.digits = strconv.AppendInt(u.digits, newID(n), 10)
			item.ID = u.digits[start:]
		}
	}
	return u.items
}

// Each of these reads what data starts with, and returns the rest.

func cutCount(data []byte) (count int, rest []byte) {
	n, size := binary.Uvarint(data)
	return int(n), data[size:]
}

func cutText(data []byte) (text, rest []byte) {
	size, data := cutCount(data)
	return data[:size], data[size:]
}

func (u *unpacker) geometry(g *geo.Geometry, data []byte) (rest []byte) {
	kind, data := data[0], data[1:]
	if kind == plainPoint {
		x, y := le.Uint64(data), le.Uint64(data[8:])
		u.xy = append(u.xy, geo.Point{X: math.Float64frombits(x), Y: math.Float64frombits(y)})
		*g = geo.Geometry{Kind: geo.KindPoint, XY: u.xy[len(u.xy)-1:]}
		return data[16:]
	}
	*g = geo.Geometry{Kind: geo.Kind(kind)}
	if g.Kind == geo.KindCollection {
		count, data := cutCount(data)
		g.Members = make([]geo.Geometry, count)
		for i := range g.Members {
			data = u.geometry(&g.Members[i], data)
		}
		return data
	}
	g.XY, data = cutArray(data, &u.xy)
	g.Z, data = cutArray(data, &u.z)
	g.Ends, data = cutArray(data, &u.parts)
	g.Polygons, data = cutArray(data, &u.parts)
	return data
}

// cutArray copies the items to the end of store, and returns them there. No items give nil.
func cutArray[T element](data []byte, store *[]T) (items []T, rest []byte) {
	count, data := cutCount(data)
	if count == 0 {
		return nil, data
	}
	start := len(*store)
	*store = slices.Grow(*store, count)[:start+count]
	items = (*store)[start:]
	size := copy(memoryOf(items), data)
	return items, data[size:]
}
