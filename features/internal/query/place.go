package query

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// entriesPerRead is how many of the tree's entries are visited in the time that a feature is read and tested.
const entriesPerRead = 16

// region is where a selection's features lie.
type region struct {
	windows []geo.Box
	// exact asks for the features whose geometries meet a window. Without it, others may come too.
	exact bool
}

// holdsAll reports whether every feature has a position, and one window covers them all.
func (where region) holdsAll(l *layer.Layer) bool {
	if where.windows == nil || l.Len() == 0 || l.Tree().Len() != l.Len() {
		return false
	}
	bounds, _ := l.Tree().Bounds()
	covers := func(window geo.Box) bool { return window.Covers(layer.GeoBox(bounds)) }
	return slices.ContainsFunc(where.windows, covers)
}

// placesAtMost reports whether the tree has no more than that many entries in the windows. Nil is everywhere.
func (p *Planner) placesAtMost(windows []geo.Box, most int) bool {
	if windows == nil {
		return false
	}
	for _, window := range windows {
		for range p.layer.Tree().Search(layer.IndexBox(window)) {
			most--
			if most < 0 || p.Meter.Stops(1) {
				return false
			}
		}
	}
	return true
}

// findIn returns the selector's features, or any if that is nil, that are in the region. It drives by the
// tree, or else goes through the selector's pages and settles most of them by their bounds.
func (p *Planner) findIn(where region, among selector, most int) (*slotSet, error) {
	p.Trace.DriveBy(ByPlace)
	pages := p.layer.Pages()
	found, err := p.searchTree(where, among, min(most*entriesPerRead/2, max(pages, 4096)))
	if found != nil || err != nil {
		return found, err
	}
	if most*entriesPerRead/2 > pages && !p.pagesAreCheaper(where, most) {
		return p.searchTree(where, among, math.MaxInt)
	}
	if among == nil {
		return p.searchPages(where, p.everyPage)
	}
	p.Trace.DriveBy(ByProperty)
	return p.searchPages(where, selectedPages(&p.Meter, p.layer, among, 0))
}

// searchTree returns nil if it would have to visit more than that many entries.
func (p *Planner) searchTree(where region, among selector, patience int) (*slotSet, error) {
	found := newSlotSet(p.layer.Pages())
	// Only a feature whose box straddles an edge needs its geometry read.
	straddling := make([]layer.Slot, 0, 64)
	for _, window := range where.windows {
		for entry := range p.layer.Tree().Search(layer.IndexBox(window)) {
			patience--
			if patience < 0 || p.Meter.Stops(1) {
				return nil, p.Meter.Err()
			}
			slot := layer.SlotOf(entry.ID)
			switch {
			case among != nil && !among.has(slot):
			case where.exact && !window.Covers(layer.GeoBox(entry.Box)):
				straddling = append(straddling, slot)
			default:
				found.add(slot)
			}
		}
	}
	return found, p.refine(where, straddling, found)
}

// refine adds those of the features whose geometries are in the region.
func (p *Planner) refine(where region, slots []layer.Slot, found *slotSet) error {
	p.Trace.CountReads(len(slots))
	var scratch shape.Shape
	for _, slot := range slots {
		r, err := Read(&p.Meter, p.layer, slot)
		if err != nil {
			return err
		}
		for _, window := range where.windows {
			if window.Intersects(r.Box()) && r.Shape(&scratch).IntersectsBox(window) {
				found.add(slot)
				break
			}
		}
	}
	return p.Meter.Err()
}

// placement is where a page lies, as seen from a region.
type placement int

const (
	outside placement = iota
	across
	inside
)

func (where region) place(m *halt.Meter, bounds geo.Box) placement {
	m.Count(len(where.windows))
	found := outside
	for _, window := range where.windows {
		if window.Covers(bounds) {
			return inside
		}
		if window.Intersects(bounds) {
			found = across
		}
	}
	return found
}

// pagesAreCheaper weighs reading the selected features of the pages that
// lie across the region's edge against visiting all entries within it.
func (p *Planner) pagesAreCheaper(where region, selected int) bool {
	var features [inside + 1]int
	for number := 0; number < p.layer.Pages() && !p.Meter.Stops(1); number++ {
		bounds, located := p.layer.PageBounds(number)
		features[where.place(&p.Meter, bounds)] += bits.OnesCount64(located)
	}
	reads := float64(features[across]) * float64(selected) / float64(p.layer.Len())
	return reads*entriesPerRead < float64(features[inside])
}

func (p *Planner) everyPage(yield func(number int, rows uint64) bool) {
	for number := range p.layer.Pages() {
		if !yield(number, math.MaxUint64) {
			return
		}
	}
}

func (p *Planner) searchPages(where region, pages iter.Seq2[int, uint64]) (*slotSet, error) {
	found := newSlotSet(p.layer.Pages())
	var straddling []layer.Slot
	for number, rows := range pages {
		bounds, located := p.layer.PageBounds(number)
		switch at := where.place(&p.Meter, bounds); {
		case p.Meter.Stops(1):
			return nil, p.Meter.Err()
		case at == outside:
		case at == across && where.exact:
			straddling = slices.AppendSeq(straddling, layer.PageSlots(number, rows&located))
		default:
			found.addPage(number, rows&located)
		}
	}
	return found, p.refine(where, straddling, found)
}
