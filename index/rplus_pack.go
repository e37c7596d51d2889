package index

// cutSample is about how many entries are swept to place a cut.
const cutSample = 200

// partition is a binary tree of cuts with a piece at each tip.
type partition struct {
	piece
	low, high *partition
	tips      int
}

// pack cuts the plane from the top down until the leaves fit, and then gathers
// them into levels from the bottom up.
func (rplus) pack(t *Tree, entries []Entry) {
	edit := rplusEdit{tree: t}
	p := edit.plan(entries, everywhere, (packedCopies-1)*len(entries))
	for p.tips > 1 {
		edit.gather(p)
	}
	t.root, t.strategy = p.node, rplus{edit.copies, len(entries)}
}

// plan makes leaves of the entries in a region, with at most spare extra copies.
// Each side of a cut gets its share of what is left.
func (edit *rplusEdit) plan(entries []Entry, region Box, spare int) *partition {
	if n := len(entries); n > fanout {
		var sample []Box
		for i := 0; i < n; i += n/cutSample + 1 {
			sample = append(sample, entries[i].Box.clip(region))
		}
		c := cheapestCut(sample, leafCrossingCost)
		low, high := c.deal(entries)
		if spare -= len(low) + len(high) - n; spare >= 0 && worthwhile(n, len(low), len(high)) {
			lowRegion, highRegion := c.halves(region)
			share := int(int64(spare) * int64(len(low)) / int64(len(low)+len(high)))
			p := &partition{piece: piece{region: region}, low: edit.plan(low, lowRegion, share), high: edit.plan(high, highRegion, spare-share)}
			p.tips = p.low.tips + p.high.tips
			return p
		}
	}
	return &partition{piece: edit.leaf(entries, region), tips: 1}
}

// pieces appends the pieces at the tips.
func (p *partition) pieces(list []piece) []piece {
	if p.low == nil {
		return append(list, p.piece)
	}
	return p.high.pieces(p.low.pieces(list))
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
