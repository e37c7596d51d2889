package features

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
//	live rows (8) | rows with a position (8) | bounds (4×8) | page size (4) | id hash (4) and any box (4×4) per live row
const summaryHeader = 52

var le = binary.LittleEndian

func indexBox(b geo.Box) index.Box { return index.Enclose(b.MinX, b.MinY, b.MaxX, b.MaxY) }

func geoBox(b index.Box) geo.Box {
	return geo.Box{MinX: float64(b.MinX), MinY: float64(b.MinY), MaxX: float64(b.MaxX), MaxY: float64(b.MaxY)}
}

// encodedPage is a page in its two stored values.
type encodedPage struct {
	summary, body []byte
}

func encodePage(items []page.Item) encodedPage {
	body := page.Encode(nil, items)
	return encodedPage{summarize(items, len(body)), body}
}

func summarize(items []page.Item, pageBytes int) []byte {
	summary := make([]byte, summaryHeader, summaryHeader+20*len(items))
	var live, located uint64
	bounds := geo.EmptyBox()
	for row := range items {
		if items[row].Vacant() {
			continue
		}
		live |= 1 << row
		summary = le.AppendUint32(summary, hashID(items[row].ID))
		if box := items[row].Geometry.Bounds(); !box.IsEmpty() {
			located, bounds = located|1<<row, bounds.Union(box)
			b := indexBox(box)
			for _, v := range [...]float32{b.MinX, b.MinY, b.MaxX, b.MaxY} {
				summary = le.AppendUint32(summary, math.Float32bits(v))
			}
		}
	}
	header := le.AppendUint64(le.AppendUint64(summary[:0], live), located)
	for _, v := range [...]float64{bounds.MinX, bounds.MinY, bounds.MaxX, bounds.MaxY} {
		header = le.AppendUint64(header, math.Float64bits(v))
	}
	le.AppendUint32(header, uint32(pageBytes))
	return summary
}

// contents gathers what summaries say.
type contents struct {
	refs     []*pageRef
	locators []uint64
	entries  []index.Entry
}

func newContents(features int) *contents {
	return &contents{locators: make([]uint64, 0, features), entries: make([]index.Entry, 0, features)}
}

func checkSummary(summary []byte) error {
	if len(summary) >= summaryHeader {
		live, located := le.Uint64(summary), le.Uint64(summary[8:])
		if located&^live == 0 && len(summary) == summaryHeader+4*bits.OnesCount64(live)+16*bits.OnesCount64(located) {
			return nil
		}
	}
	return errors.New("a page's summary is malformed")
}

func newPageRef(number int, revision uint64, summary []byte) *pageRef {
	bound := func(i int) float64 { return math.Float64frombits(le.Uint64(summary[16+8*i:])) }
	return &pageRef{
		number: number, revision: revision, live: le.Uint64(summary), bytes: len(summary) + int(le.Uint32(summary[48:])),
		bounds: geo.Box{MinX: bound(0), MinY: bound(1), MaxX: bound(2), MaxY: bound(3)},
	}
}

// add takes in a well-formed summary.
func (c *contents) add(number int, revision uint64, summary []byte) {
	ref := newPageRef(number, revision, summary)
	c.refs = append(c.refs, ref)
	located, rest := le.Uint64(summary[8:]), summary[summaryHeader:]
	edge := func(i int) float32 { return math.Float32frombits(le.Uint32(rest[4*i:])) }
	for rows := ref.live; rows != 0; rows &= rows - 1 {
		row := bits.TrailingZeros64(rows)
		id := locator(le.Uint32(rest), slotAt(number, row))
		c.locators, rest = append(c.locators, id), rest[4:]
		if located>>row&1 == 1 {
			c.entries = append(c.entries, index.Entry{ID: id, Box: index.Box{MinX: edge(0), MinY: edge(1), MaxX: edge(2), MaxY: edge(3)}})
			rest = rest[16:]
		}
	}
}
