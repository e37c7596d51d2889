package index

import "plat/internal/halt"

// cutSample is about how many entries are swept to place a cut.
const cutSample = 200

// pack cuts the plane from the top down until the leaves fit, and then gathers
// them into levels from the bottom up.
func (rplus) pack(meter *halt.Meter, t *Tree, entries []Entry) {
	edit := rplusEdit{tree: t, meter: meter}
	p := edit.plan(entries, everywhere, (packedCopies-1)*len(entries))
	t.root = p.stack(t)
	t.strategy = rplus{copies: edit.copies, peak: len(entries)}
}

// plan makes leaves of the entries in a region, with at most spare extra copies.
// Each side of a cut gets its share of what is left.
func (edit *rplusEdit) plan(entries []Entry, region Box, spare int) *tiling {
	n := len(entries)
	if n <= fanout {
		return tip(edit.leaf(entries, region))
	}
	if edit.meter.Stops(n) {
		return tip(edit.leaf(nil, region))
	}
	var sample []Box
	for i := 0; i < n; i += n/cutSample + 1 {
		sample = append(sample, entries[i].Box.clip(region))
	}
	c := cheapestCut(sample, leafCrossingCost)
	low, high := c.deal(entries)
	dealt := len(low) + len(high)
	spare -= dealt - n
	if spare < 0 || !worthwhile(n, len(low), len(high)) {
		return tip(edit.leaf(entries, region))
	}
	lowRegion, highRegion := c.halves(region)
	lowSpare := int(int64(spare) * int64(len(low)) / int64(dealt))
	return fork(region, edit.plan(low, lowRegion, lowSpare), edit.plan(high, highRegion, spare-lowSpare))
}
