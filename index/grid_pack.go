package index

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/halt"
)

// plot is the entries of a region, on their way to a bucket.
type plot struct {
	region  Box
	entries []Entry
}

// pack splits as inserts would, from the top down, and makes the directory once the scales are known.
func (g gridFile) pack(m *halt.Meter, t *Tree, entries []Entry) {
	g = gridFile{domain: g.domain, follows: g.follows, peak: len(entries), reach: usualReach(entries)}
	if g.follows && len(entries) > 0 {
		g.domain = roomAround(entries)
	}
	large, usual := partition(slices.Clone(entries), g.isApart)
	g.apart = len(large)
	plots := g.plan(m, usual)

	g.columns = make([][]uint64, g.size(axisX))
	for x := range g.columns {
		g.columns[x] = make([]uint64, g.size(axisY))
	}
	apart := t.newBucket(large).asSlot()
	apart.key = apartKey
	buckets := []slot{apart}
	for _, p := range plots {
		s := g.slotOf(t, p.entries)
		g.fill(g.blockOf(p.region), s.key)
		buckets = append(buckets, s)
	}
	slices.SortFunc(buckets, func(a, b slot) int { return cmp.Compare(a.key, b.key) })
	table(t, 0).stack(buckets, 1)
	t.strategy = g
}

// plan makes the scales. It goes breadth first, so that all regions share the cuts that there is room for.
func (g *gridFile) plan(m *halt.Meter, entries []Entry) (done []plot) {
	queue := []plot{{everywhere, entries}}
	for ; len(queue) > 0 && !m.Stops(len(queue[0].entries)); queue = queue[1:] {
		p := queue[0]
		var c cut
		found := false
		if len(p.entries) > fanout {
			c, found = g.chooseCut(p.region, p.entries, len(entries))
		}
		if !found {
			done = append(done, p)
			continue
		}
		if i, has := slices.BinarySearch(g.scales[c.on], c.at); !has {
			g.scales[c.on] = slices.Insert(g.scales[c.on], i, c.at)
		}
		low, high := partition(p.entries, c.takesLow)
		lowRegion, highRegion := c.halves(p.region)
		queue = append(queue, plot{lowRegion, low}, plot{highRegion, high})
	}
	return done
}

// usualReach is the extent of all boxes but the widest and the highest, of each about the root of their count.
// That balances the pages of those, which every search reads, against how far every search is widened.
func usualReach(entries []Entry) Box {
	if len(entries) == 0 {
		return Box{}
	}
	spared := min(int(math.Sqrt(float64(len(entries)))), len(entries)/64)
	sizes := make([]Entry, len(entries))
	for i, e := range entries {
		extent := e.Box.extent()
		sizes[i] = Entry{Box: Box{extent.MaxX, extent.MaxY, extent.MaxX, extent.MaxY}, ID: uint64(i)}
	}
	k := len(sizes) - 1 - spared
	selectAlong(axisX, sizes, k)
	x := sizes[k].Box.MaxX
	selectAlong(axisY, sizes, k)
	y := sizes[k].Box.MaxY
	return Box{-x, -y, x, y}
}
