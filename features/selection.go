package features

import (
	"context"
	"iter"
	"slices"

	"plat/features/internal/cql2"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// criteria is what a feature must meet.
type criteria struct {
	// bbox holds windows of which it must intersect one, or is nil.
	bbox []geo.Box
	// hint holds windows outside which no test can pass, or is nil.
	hint  []geo.Box
	tests []func(*cql2.Row) bool
}

// addFilter compiles a CQL2 filter, unless it is empty.
func (cr *criteria) addFilter(c *Collection, text string, toLonLat func(lon, lat float64) (float64, float64)) error {
	if text == "" {
		return nil
	}
	against := cql2.Context{Property: c.propertyTypes}
	if toLonLat != nil {
		against.ToLonLat = func(p geo.Point) geo.Point {
			p.X, p.Y = toLonLat(p.X, p.Y)
			return p
		}
	}
	filter, err := cql2.Parse(text, against)
	if err == nil {
		cr.hint, cr.tests = cql2.Narrower(cr.hint, filter.Windows()), append(cr.tests, filter.Match)
	}
	return err
}

func (cr *criteria) setBox(box *Box) (err error) {
	if box != nil {
		cr.bbox, err = box.windows()
	}
	return err
}

func (cr *criteria) passes(row *cql2.Row) bool {
	for _, test := range cr.tests {
		if !test(row) {
			return false
		}
	}
	return true
}

// Matcher compiles a CQL2 text filter to a test of records, which is for one goroutine.
func (c *Collection) Matcher(filter string) (func(Record) bool, error) {
	var cr criteria
	err := cr.addFilter(c, filter, nil)
	var row cql2.Row
	return func(r Record) bool {
		row.Record = page.Record(r)
		return cr.passes(&row)
	}, err
}

// candidates is the features that the index cannot rule out, in slot order.
type candidates struct {
	count int
	from  func(slot) iter.Seq[slot]
}

// candidates settles the bbox, and leaves the tests to scan.
func (c *Collection) candidates(ctx context.Context, cr *criteria) (candidates, error) {
	if cr.bbox == nil && cr.hint == nil {
		return candidates{c.head.Features, c.pages.slots}, nil
	}
	windows, exact := cr.bbox, true
	if narrower := cql2.Narrower(cr.bbox, cr.hint); cr.hint != nil && slices.Equal(narrower, cr.hint) {
		if windows, exact = cr.hint, false; cr.bbox != nil {
			cr.tests = append(cr.tests, func(row *cql2.Row) bool { return slices.ContainsFunc(cr.bbox, row.Shape().IntersectsBox) })
		}
	}
	set := &slotSet{pages: c.pages.count, list: make([]slot, 0, 128)}
	var scratch shape.Shape
	for _, window := range windows {
		for e := range c.tree.Search(indexBox(window)) {
			// Only a feature whose box straddles an edge needs its geometry read.
			if exact && !window.Covers(geoBox(e.Box)) {
				r, err := c.record(slotOf(e.ID))
				if err != nil {
					return candidates{}, err
				}
				if !r.Shape(&scratch).IntersectsBox(window) {
					continue
				}
			}
			set.add(slotOf(e.ID))
		}
		if err := ctx.Err(); err != nil {
			return candidates{}, err
		}
	}
	return candidates{set.seal(), set.slots}, nil
}

// scanBatch is how many features one core tests at a time.
const scanBatch = 1024

// scan yields the candidates from a slot on that pass the tests.
func (c *Collection) scan(ctx context.Context, cr *criteria, all candidates, from slot) iter.Seq2[slot, error] {
	slots := pipeline.Items(all.from(from))
	if len(cr.tests) == 0 {
		return slots
	}
	return pipeline.Flatten(pipeline.Map(pipeline.Batches(slots, min(all.count, scanBatch)), func(batch []slot) (_ []slot, err error) {
		var row cql2.Row
		passed := batch[:0]
		for _, s := range batch {
			if row.Record, err = c.record(s); err != nil {
				return nil, err
			}
			if cr.passes(&row) {
				passed = append(passed, s)
			}
		}
		return passed, ctx.Err()
	}))
}

// subset is some of a collection's features: a mask for each page. Nil is all of them.
type subset []uint64

func (set subset) has(s slot) bool { return set == nil || set[s.page()]>>s.row()&1 == 1 }

// subset returns the features that meet the criteria, and their number.
func (c *Collection) subset(ctx context.Context, cr criteria) (_ subset, count int, err error) {
	if cr.bbox == nil && len(cr.tests) == 0 {
		return nil, c.head.Features, nil
	}
	cr.tests = slices.Clip(cr.tests)
	all, err := c.candidates(ctx, &cr)
	if err != nil {
		return nil, 0, err
	}
	set := make(subset, c.pages.count)
	for s, err := range c.scan(ctx, &cr, all, 0) {
		if err != nil {
			return nil, 0, err
		}
		set[s.page()] |= 1 << s.row()
		count++
	}
	return set, count, nil
}

func (c *Collection) slotsOf(set subset) iter.Seq[slot] {
	if set == nil {
		return c.pages.slots(0)
	}
	return maskedSlots(len(set), func(number int) uint64 { return set[number] }, 0)
}
