package index

import "plat/internal/halt"

// cutSample is about how many entries are swept to place a cut.
const cutSample = 200

// partition is a binary tree of cuts with a piece at each tip.
type partition struct {
	piece
	low, high *partition
	tips      int
}

func (r rplus) pack(t *Tree, entries []Entry) { r.packUntil(halt.Meter{}, t, entries) }

// packUntil cuts the plane from the top down until the leaves fit, and then gathers
// them into levels from the bottom up. The tree lacks entries if the meter stops.
func (rplus) packUntil(meter halt.Meter, t *Tree, entries []Entry) {
	edit := rplusEdit{tree: t, meter: meter}
	p := edit.plan(entries, everywhere, (packedCopies-1)*len(entries))
	for p.tips > 1 {
		edit.gather(p)
	}
	t.root = p.node
	t.strategy = rplus{copies: edit.copies, peak: len(entries)}
}

// plan makes leaves of the entries in a region, with at most spare extra copies.
// Each side of a cut gets its share of what is left.
func (edit *rplusEdit) plan(entries []Entry, region Box, spare int) *partition {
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
	p := &partition{piece: piece{region: region}}
	p.low = edit.plan(low, lowRegion, lowSpare)
	p.high = edit.plan(high, highRegion, spare-lowSpare)
	p.tips = p.low.tips + p.high.tips
	return p
}

func tip(p piece) *partition { return &partition{piece: p, tips: 1} }

// pieces appends the pieces at the tips.
func (p *partition) pieces(list []piece) []piece {
	if p.low == nil {
		return append(list, p.piece)
	}
	list = p.low.pieces(list)
	return p.high.pieces(list)
}

// gather raises every tip by one level: each largest branch whose tips fit in a node becomes a tip.
func (edit *rplusEdit) gather(p *partition) {
	if p.tips <= fanout {
		*p = partition{piece: edit.inner(p.pieces(nil), p.region), tips: 1}
		return
	}
	edit.gather(p.low)
	edit.gather(p.high)
	p.tips = p.low.tips + p.high.tips
}
