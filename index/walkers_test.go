package index

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

// checkCovers wants tight boxes, and buckets whose further pages are full.
func checkCovers(t testing.TB, n *node) {
	if n.leaf() {
		for page := n.overflow; page != nil; page = page.overflow {
			if page.count != fanout || n.count == 0 {
				t.Fatalf("a chain has pages of %d and %d entries", n.count, page.count)
			}
		}
		return
	}
	for i, child := range n.children[:n.count] {
		if n.boxes[i] != child.bounds() {
			t.Fatalf("a child has cover %v, want %v", n.boxes[i], child.bounds())
		}
	}
}

func checkCounts(t testing.TB, n *node) {
	for i, child := range n.children[:n.count] {
		if count := len(child.appendEntries(nil)); int(n.keys[i]) != count {
			t.Fatalf("%d entries are counted as %d", count, n.keys[i])
		}
	}
	if n.level != tier(n.total()) || n.total() <= fanout/2 {
		t.Fatalf("a node of level %d has %d entries below it", n.level, n.total())
	}
}

func allAtOnePoint(entries []Entry) bool { return spread(entries) == entries[0].Box.point() }

func checkKD(t testing.TB, n *node, on axis) {
	if n.leaf() {
		if n.overflow != nil {
			t.Fatal("a bucket has grown")
		}
		return
	}
	checkCovers(t, n)
	checkCounts(t, n)
	if n.count != 2 || float64(max(n.keys[0], n.keys[1])) > 0.7*float64(n.total())+1e-9 {
		t.Fatalf("%d children hold %v", n.count, n.keys[:2])
	}
	pivot := n.entry(pivotSlot)
	for side, child := range n.children[:2] {
		for _, e := range child.appendEntries(nil) {
			order := cmp.Or(cmp.Compare(e.Box.point().low(on), pivot.Box.point().low(on)), byID(e, pivot))
			if (order < 0) != (side == 0) {
				t.Fatalf("%v is on side %d of %v", e, side, pivot)
			}
		}
		checkKD(t, child, 1-on)
	}
}

func checkQuadtree(t testing.TB, q quadtree, n *node, s square) {
	checkCovers(t, n)
	if n.leaf() {
		entries := n.appendEntries(nil)
		if slices.ContainsFunc(entries, func(e Entry) bool { return !s.holds(e.Box) }) {
			t.Fatalf("a centre is outside %v", s)
		}
		if len(entries) > fanout && s.side > q.finest && !allAtOnePoint(entries) {
			t.Fatalf("%d entries in %v could be parted", len(entries), s)
		}
		return
	}
	checkCounts(t, n)
	if n.count != 4 || s.side <= q.finest {
		t.Fatalf("%v has %d children", s, n.count)
	}
	half := s.side / 2
	for i, corner := range [4][2]float64{{0, 0}, {half, 0}, {0, half}, {half, half}} {
		checkQuadtree(t, q, n.children[i], square{s.x + corner[0], s.y + corner[1], half})
	}
}

func checkCentresWithin(t testing.TB, entries []Entry, region Box) {
	if len(entries) > 0 && !region.Covers(spread(entries)) {
		t.Fatalf("centres in %v are filed under %v", spread(entries), region)
	}
}

func checkKDB(t testing.TB, n *node, region Box) {
	checkCovers(t, n)
	if n.leaf() {
		entries := n.appendEntries(nil)
		checkCentresWithin(t, entries, region)
		if len(entries) > fanout && !allAtOnePoint(entries) {
			t.Fatalf("%d entries in %v could be parted", len(entries), region)
		}
		return
	}
	// Every gap or overlap would have a low corner among these.
	regions := n.regions[:n.count]
	xs, ys := []float32{region.MinX}, []float32{region.MinY}
	for i, r := range regions {
		if r.empty() || !region.Covers(r) || n.children[i].level != n.level-1 {
			t.Fatalf("%v has a child %v of level %d", region, r, n.children[i].level)
		}
		xs = append(xs, r.MinX, min(after(r.MaxX), region.MaxX))
		ys = append(ys, r.MinY, min(after(r.MaxY), region.MaxY))
		checkKDB(t, n.children[i], r)
	}
	for _, x := range xs {
		for _, y := range ys {
			owners := intersectingPortable(n.regions, &Box{x, y, x, y}) & n.all()
			if owners == 0 || owners&(owners-1) != 0 {
				t.Fatalf("%v,%v is in the regions %b", x, y, owners)
			}
		}
	}
}

func checkUB(t testing.TB, u *ubTree, n *node) {
	entries := n.appendEntries(nil)
	inOrder := func(a, b Entry) int { return cmp.Or(cmp.Compare(u.value(a.Box), u.value(b.Box)), byID(a, b)) }
	if !slices.IsSortedFunc(entries, inOrder) {
		t.Fatal("the keys are out of order")
	}
	for i := 0; !n.leaf() && i < n.len(); i++ {
		below := n.children[i].appendEntries(nil)
		var reach Box
		for _, e := range below {
			reach = reach.union(e.Box.extent())
		}
		if n.keys[i] != u.value(below[len(below)-1].Box) || n.regions[i] != reach {
			t.Fatalf("a child has key %x and reach %v, want reach %v", n.keys[i], n.regions[i], reach)
		}
		checkUB(t, u, n.children[i])
	}
}

// checkTable returns the buckets below a node of a grid file's table.
func checkTable(t testing.TB, n *node, isRoot bool) []slot {
	checkCovers(t, n)
	if !isRoot && n.len() < bplusMinFill {
		t.Fatalf("a node of the table has %d entries", n.count)
	}
	if n.level == 1 {
		return n.slots()
	}
	var buckets []slot
	for i, child := range n.children[:n.count] {
		buckets = append(buckets, checkTable(t, child, false)...)
		if n.keys[i] != buckets[len(buckets)-1].key || child.level != n.level-1 {
			t.Fatalf("a child of level %d has key %x", child.level, n.keys[i])
		}
	}
	return buckets
}

func checkGrid(t testing.TB, tree *Tree, g *gridFile) {
	for _, on := range axes {
		if scale := g.scales[on]; !slices.IsSorted(scale) || len(slices.Compact(slices.Clone(scale))) != len(scale) {
			t.Fatalf("a scale does not rise: %v", scale)
		}
	}
	if len(g.columns) != g.size(axisX) || g.cellCount() > cellsPerPage*(g.peak/fanout+1) {
		t.Fatalf("%d columns and %d cells, for at most %d entries", len(g.columns), g.cellCount(), g.peak)
	}
	blocks, cells := map[uint64]block{}, map[uint64]int{}
	for x, column := range g.columns {
		for y, key := range column {
			b, seen := blocks[key]
			if !seen {
				b.from = [2]int{x, y}
			}
			blocks[key] = block{from: [2]int{b.from[0], min(b.from[1], y)}, to: [2]int{x + 1, max(b.to[1], y+1)}}
			cells[key]++
		}
	}
	buckets := checkTable(t, tree.root, true)
	if len(buckets) != len(blocks)+1 {
		t.Fatalf("the directory names %d buckets, and the table has %d", len(blocks), len(buckets)-1)
	}
	for i, s := range buckets {
		checkCovers(t, s.child)
		entries := s.child.appendEntries(nil)
		isApart := s.key == math.MaxUint64
		misfiled := slices.ContainsFunc(entries, func(e Entry) bool { return g.isApart(e.Box) != isApart })
		if misfiled || i > 0 && s.key <= buckets[i-1].key || isApart && len(entries) != g.apart {
			t.Fatalf("bucket %x is out of order, or has a box of the wrong size", s.key)
		}
		if isApart {
			continue
		}
		b := blocks[s.key]
		if area := (b.to[0] - b.from[0]) * (b.to[1] - b.from[1]); area == 0 || area != cells[s.key] {
			t.Fatalf("a bucket has %d cells in %v", cells[s.key], b)
		}
		checkCentresWithin(t, entries, g.regionOf(b))
	}
}
