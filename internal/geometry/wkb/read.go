// Package wkb reads and writes geometries as Well-Known Binary.
//
// It reads the OGC's, ISO's and PostGIS's forms alike, curves included, into arrays that the caller
// reuses. go-geom's encodings know no curves or surfaces, and allocate for each ring and geometry.
package wkb

import (
	"encoding/binary"
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

const (
	bigEndian    = 0
	littleEndian = 1

	// PostGIS sets flags in the type, where ISO adds thousands.
	flagZ    = 1 << 31
	flagM    = 1 << 30
	flagSRID = 1 << 29
	isoZ     = 1000
	isoM     = 2000

	// leastBytes is the size of the smallest geometry: a byte order, a type and a count of zero.
	leastBytes = 9
	// memberWeight is how many positions take the memory of one member of a collection.
	memberWeight = 8
)

// Info is what a geometry had that geo.Geometry does not hold.
type Info struct {
	// SRID is the number of the coordinate system that EWKB gives, or 0.
	SRID int
	// Curves is set if arcs became lines.
	Curves bool
	// Measures is set if M values were left out.
	Measures bool
}

// Read reads data, which must be exactly one geometry, into g. It reuses g's arrays, and keeps no
// reference to data. The result is as written: pass it through mend. A point whose X and Y are both
// NaN is empty; triangles and surfaces become polygons. After an error, g means nothing.
func Read(data []byte, g *geo.Geometry) (Info, error) {
	r := reader{data: data}
	r.geometry(g, 0)
	if r.at < len(data) {
		r.stop(fault.Invalid("the WKB ends at byte %d, but %d more follow", r.at, len(data)-r.at))
	}
	return r.info, r.err
}

// KindAt returns the kind of geometry whose byte order and type are data's first five bytes, or geo.KindNone.
func KindAt(data []byte) geo.Kind {
	if len(data) < 5 || data[0] > littleEndian {
		return geo.KindNone
	}
	r := reader{data: data, at: 1, big: data[0] == bigEndian}
	return headerOf(r.uint32()).Kind()
}

type reader struct {
	data []byte
	at   int
	// big is the byte order of the innermost geometry. Nothing of an outer one follows its parts.
	big  bool
	info Info
	err  error
	// spent counts positions and parts against geo.MaxVertices.
	spent int
	// spareZ is an array for the heights of the member that is being read.
	spareZ []float64
}

type header struct {
	curve.Type
	z, m bool
}

func headerOf(code uint32) header {
	h := header{z: code&flagZ != 0, m: code&flagM != 0}
	code &^= flagZ | flagM | flagSRID
	if code < isoZ+isoM+1000 {
		thousands := code - code%1000
		h.Type = curve.Type(code % 1000)
		h.z = h.z || thousands == isoZ || thousands == isoZ+isoM
		h.m = h.m || thousands >= isoM
	}
	return h
}

func (h header) positionBytes() int {
	size := 16
	if h.z {
		size += 8
	}
	if h.m {
		size += 8
	}
	return size
}

// stop keeps the first error, and moves to the end so that nothing more is read.
func (r *reader) stop(err error) {
	if r.err == nil {
		r.err = err
	}
	r.at = len(r.data)
}

// take returns the next bytes, or nil if there are too few.
func (r *reader) take(size int) []byte {
	if size > len(r.data)-r.at {
		r.stop(fault.Invalid("the WKB is cut off after %d bytes", len(r.data)))
		return nil
	}
	r.at += size
	return r.data[r.at-size : r.at]
}

func (r *reader) uint32() uint32 {
	data := r.take(4)
	switch {
	case data == nil:
		return 0
	case r.big:
		return binary.BigEndian.Uint32(data)
	}
	return binary.LittleEndian.Uint32(data)
}

func (r *reader) float(data []byte) float64 {
	if r.big {
		return math.Float64frombits(binary.BigEndian.Uint64(data))
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(data))
}

// count reads how many items follow, and returns 0 unless the rest of the data can hold them.
func (r *reader) count(itemBytes int) int {
	count := r.uint32()
	left := len(r.data) - r.at
	if uint64(count)*uint64(itemBytes) > uint64(left) {
		r.stop(fault.Invalid("the WKB is cut off or damaged: it counts %d items at byte %d, but only %d bytes follow",
			count, r.at-4, left))
		return 0
	}
	return int(count)
}

// spend reports whether the geometry is still within its limit.
func (r *reader) spend(positions int) bool {
	r.spent += positions
	if r.spent > geo.MaxVertices {
		r.stop(mend.TooManyVertices())
	}
	return r.err == nil
}

func (r *reader) header() header {
	start := r.at
	order := r.take(1)
	if order == nil {
		return header{}
	}
	if order[0] > littleEndian {
		r.stop(fault.Invalid("the WKB needs a byte order of 0 or 1 at byte %d, but has %d", start, order[0]))
		return header{}
	}
	r.big = order[0] == bigEndian
	code := r.uint32()
	h := headerOf(code)
	if h.Kind() == geo.KindNone {
		r.stop(fault.Invalid("the WKB has the unknown geometry type %d at byte %d", code, start+1))
	}
	if code&flagSRID != 0 {
		srid := int32(r.uint32())
		if start == 0 {
			r.info.SRID = int(max(srid, 0)) // Old versions of PostGIS write -1 for none.
		}
	}
	return h
}

// geometry reads a whole geometry, or a member of a collection.
func (r *reader) geometry(g *geo.Geometry, depth int) {
	h := r.header()
	members := g.Members[:0]
	r.spareZ = g.Z[:0]
	g.Reset(h.Kind())
	if h.Type != curve.GeometryCollection {
		r.body(g, h)
		return
	}
	if depth == mend.MaxNesting {
		r.stop(mend.TooDeep())
	}
	count := r.count(leastBytes)
	for i := 0; i < count && r.spend(memberWeight); i++ {
		members = slices.Grow(members, 1)[:i+1]
		r.geometry(&members[i], depth+1)
		g.Members = members
	}
}

// body appends what follows the header of anything but a collection.
func (r *reader) body(g *geo.Geometry, h header) {
	switch h.Type {
	case curve.Point:
		r.point(g, h)
	case curve.LineString, curve.CircularString:
		r.section(g, h)
		g.EndPath()
	case curve.CompoundCurve:
		r.compound(g, h)
		g.EndPath()
	case curve.Polygon, curve.Triangle:
		r.rings(g, h)
		g.EndPolygon()
	case curve.CurvePolygon:
		r.parts(g, h)
		g.EndPolygon()
	default:
		r.parts(g, h)
	}
}

// part reads the header of one part of a whole, and reports whether it is sound.
func (r *reader) part(whole header) (header, bool) {
	start := r.at
	h := r.header()
	if !whole.Holds(h.Type) {
		r.stop(fault.Invalid("the WKB has a %s within a %s at byte %d", h.Type, whole.Type, start))
	}
	return h, r.err == nil
}

func (r *reader) parts(g *geo.Geometry, whole header) {
	for range r.count(leastBytes) {
		h, sound := r.part(whole)
		if !sound {
			return
		}
		r.body(g, h)
	}
}

func (r *reader) compound(g *geo.Geometry, whole header) {
	pathStart := len(g.XY)
	for range r.count(leastBytes) {
		h, sound := r.part(whole)
		if !sound {
			return
		}
		sectionStart := len(g.XY)
		r.section(g, h)
		curve.Join(g, pathStart, sectionStart)
	}
}

func (r *reader) rings(g *geo.Geometry, h header) {
	count := r.count(4)
	for i := 0; i < count && r.err == nil; i++ {
		r.section(g, h)
		g.EndPath()
	}
}

// section appends a counted run of positions.
func (r *reader) section(g *geo.Geometry, h header) {
	start := len(g.XY)
	count := r.count(h.positionBytes())
	// An empty path takes memory too.
	if !r.spend(max(count, 1)) || count == 0 {
		return
	}
	r.positions(g, h, r.take(count*h.positionBytes()))
	if h.Type != curve.CircularString {
		return
	}
	r.info.Curves = true
	if err := curve.Flatten(g, start); err != nil {
		r.stop(err)
	}
	r.spend(len(g.XY) - start - count)
}

func (r *reader) point(g *geo.Geometry, h header) {
	data := r.take(h.positionBytes())
	if !r.spend(1) {
		return
	}
	if !math.IsNaN(r.float(data)) || !math.IsNaN(r.float(data[8:])) {
		r.positions(g, h, data)
	}
}

func (r *reader) positions(g *geo.Geometry, h header, data []byte) {
	size := h.positionBytes()
	start := len(g.XY)
	count := len(data) / size
	g.XY = slices.Grow(g.XY, count)[:start+count]
	added := g.XY[start:]
	if size == 16 && !r.big {
		plainPositions(added, data)
	} else {
		for i := range added {
			added[i] = geo.Point{X: r.float(data[i*size:]), Y: r.float(data[i*size+8:])}
		}
	}
	if h.z {
		r.heights(g, start, data, size)
	}
	if g.Z != nil {
		padHeights(g, len(g.XY))
	}
	for end := size; h.m && !r.info.Measures && end <= len(data); end += size {
		r.info.Measures = !math.IsNaN(r.float(data[end-8:]))
	}
}

// plainPositions is for the usual form, little-endian and 2D, in a loop that tests nothing else.
func plainPositions(into []geo.Point, data []byte) {
	for i := 0; i < len(into) && len(data) >= 16; i++ {
		into[i].X = math.Float64frombits(binary.LittleEndian.Uint64(data))
		into[i].Y = math.Float64frombits(binary.LittleEndian.Uint64(data[8:]))
		data = data[16:]
	}
}

// heights gives the positions from start on those of their heights that are finite.
func (r *reader) heights(g *geo.Geometry, start int, data []byte, size int) {
	for i := start; i < len(g.XY); i++ {
		z := r.float(data[(i-start)*size+16:])
		if math.IsNaN(z) || math.IsInf(z, 0) {
			continue
		}
		if g.Z == nil {
			g.Z = r.spareZ
		}
		padHeights(g, i)
		g.Z = append(g.Z, z)
	}
}

func padHeights(g *geo.Geometry, count int) {
	for len(g.Z) < count {
		g.Z = append(g.Z, math.NaN())
	}
}
