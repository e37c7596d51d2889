package layer

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// A summary is all that opening a collection needs to know of a page. In little-endian:
//
//	live rows (8) | rows with a position (8) | bounds (4×8) | page size (4)
//	id hash (4) and any box (4×4) per live row
const (
	locatedAt     = 8
	boundsAt      = 16
	pageSizeAt    = 48
	summaryHeader = 52
	hashBytes     = 4
	boxBytes      = 16
)

var le = binary.LittleEndian

// EncodedPage is a page in its two stored values.
type EncodedPage struct {
	Summary, Body []byte
}

// EncodePage encodes up to a page of items.
func EncodePage(items []page.Item) EncodedPage {
	body := page.Encode(nil, items)
	return EncodedPage{Summary: summarize(items, len(body)), Body: body}
}

func summarize(items []page.Item, pageBytes int) []byte {
	summary := make([]byte, summaryHeader, summaryHeader+(hashBytes+boxBytes)*len(items))
	var live, located uint64
	bounds := geo.EmptyBox()
	for row := range items {
		if items[row].Vacant() {
			continue
		}
		live |= 1 << row
		summary = le.AppendUint32(summary, HashID(items[row].ID))
		box := items[row].Geometry.Bounds()
		if box.IsEmpty() {
			continue
		}
		located |= 1 << row
		bounds = bounds.Union(box)
		b := IndexBox(box)
		for _, edge := range [...]float32{b.MinX, b.MinY, b.MaxX, b.MaxY} {
			summary = le.AppendUint32(summary, math.Float32bits(edge))
		}
	}
	le.PutUint64(summary, live)
	le.PutUint64(summary[locatedAt:], located)
	for i, edge := range [...]float64{bounds.MinX, bounds.MinY, bounds.MaxX, bounds.MaxY} {
		le.PutUint64(summary[boundsAt+8*i:], math.Float64bits(edge))
	}
	le.PutUint32(summary[pageSizeAt:], uint32(pageBytes))
	return summary
}

var errMalformedSummary = errors.New("a page's summary is malformed")

func checkSummary(summary []byte) error {
	if len(summary) < summaryHeader {
		return errMalformedSummary
	}
	live := le.Uint64(summary)
	located := le.Uint64(summary[locatedAt:])
	size := summaryHeader + hashBytes*bits.OnesCount64(live) + boxBytes*bits.OnesCount64(located)
	if located&^live != 0 || len(summary) != size {
		return errMalformedSummary
	}
	return nil
}

func newPageRef(number int, revision uint64, summary []byte) *pageRef {
	edge := func(i int) float64 { return math.Float64frombits(le.Uint64(summary[boundsAt+8*i:])) }
	return &pageRef{
		number:   number,
		revision: revision,
		live:     le.Uint64(summary),
		located:  le.Uint64(summary[locatedAt:]),
		bounds:   geo.Box{MinX: edge(0), MinY: edge(1), MaxX: edge(2), MaxY: edge(3)},
		bytes:    len(summary) + int(le.Uint32(summary[pageSizeAt:])),
	}
}

func readBox(data []byte) index.Box {
	return index.Box{
		MinX: math.Float32frombits(le.Uint32(data)),
		MinY: math.Float32frombits(le.Uint32(data[4:])),
		MaxX: math.Float32frombits(le.Uint32(data[8:])),
		MaxY: math.Float32frombits(le.Uint32(data[12:])),
	}
}
