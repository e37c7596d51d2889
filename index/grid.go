package index

import (
	"math"
	"math/bits"
	"slices"

	"plat/internal/geometry/hilbert"
	"plat/internal/halt"
)

// gridFile is the grid file (Nievergelt, Hinterberger and Sevcik, 1984). A scale for each axis and a directory
// lead from a centre to the key of its bucket. A bucket serves a rectangle of cells.
//
// The tree's nodes are the table of buckets: a B+-tree on their keys. A key starts with a place on the
// Hilbert curve, so that the table's covers serve nearest and join as an R-tree's would.
type gridFile struct {
	directory
	domain Box
	// follows is set where the domain is taken from the data.
	follows bool
	// serial counts the buckets that have been made, and makes their keys differ.
	serial uint64
	// peak is the largest size since the file was packed, and inserts counts those since.
	peak, inserts int
	// reach is how far a box in the grid may extend from its centre, and so how much a window is widened.
	// Larger ones, which would widen every search, are apart in one bucket.
	reach Box
	apart int
}

const (
	serialBits = 28
	apartKey   = math.MaxUint64
)

func (g *gridFile) isApart(b Box) bool { return !g.reach.Covers(b.extent()) }

// newKey is for a bucket about there.
func (g *gridFile) newKey(cover Box) uint64 {
	curve := hilbert.Over(float64(g.domain.MinX), float64(g.domain.MinY), max(g.domain.width(), g.domain.height()))
	g.serial++
	return curve.Value(cover.centre())>>serialBits<<serialBits | g.serial
}

// table returns the table of buckets, turned to a key.
func table(t *Tree, key uint64) *bplus {
	seek := func(n *node) int {
		i, _ := slices.BinarySearch(n.keys[:n.count], key)
		return i
	}
	slotFor := func(n *node) slot { return slot{box: n.bounds(), key: n.keys[n.count-1], child: n} }
	return &bplus{tree: t, floor: 1, seek: seek, slotFor: slotFor}
}

func bucketAt(t *Tree, key uint64) slot {
	for n := t.root; ; {
		i, _ := slices.BinarySearch(n.keys[:n.count], key)
		if n.level == 1 {
			return n.slot(i)
		}
		n = n.children[i]
	}
}

func (g *gridFile) keyOf(b Box) uint64 {
	if g.isApart(b) {
		return apartKey
	}
	return g.key(g.cellOf(b))
}

func (g gridFile) insert(t *Tree, e Entry) {
	key := g.keyOf(e.Box)
	if key == apartKey {
		g.apart++
	}
	g.peak = max(g.peak, t.size+1)
	g.inserts++
	// A new reach is found once many boxes are apart, but no sooner than the inserts have paid for that.
	needsReach := float64(g.apart) > fanout+4*math.Sqrt(float64(t.size)) && g.inserts > t.size/8
	outgrown := g.follows && !g.domain.Covers(e.Box)
	if outgrown || needsReach || g.serial >= 1<<serialBits-4 {
		g.pack(new(halt.Meter), t, append(t.root.appendEntries(nil), e))
		return
	}
	var bucket *node
	table(t, key).edit(func(n *node, i int) []slot {
		t.addToBucket(&n.children[i], e)
		n.boxes[i] = n.boxes[i].union(e.Box)
		bucket = n.children[i]
		return nil
	})
	// A chain is tried again only each time it has doubled.
	if key != apartKey && bucket.count == 1 && bucket.overflow != nil && bits.OnesCount(bucket.overflow.pages()) == 1 {
		g.split(t, g.cellOf(e.Box), bucket)
	}
	t.strategy = g
}

func (g *gridFile) split(t *Tree, cell [2]int, bucket *node) {
	entries := bucket.appendEntries(nil)
	region := g.regionOf(g.blockAround(cell))
	c, found := g.chooseCut(region, entries, t.size)
	if !found {
		return
	}
	old := g.key(cell)
	g.directory = g.withCut(c)
	low, high := partition(entries, c.takesLow)
	lowRegion, highRegion := c.halves(region)
	g.addBucket(t, g.blockOf(lowRegion), low)
	g.addBucket(t, g.blockOf(highRegion), high)
	table(t, old).remove()
}

func (g *gridFile) slotOf(t *Tree, entries []Entry) slot {
	s := t.newBucket(entries).asSlot()
	if len(entries) == 0 {
		s.key = g.newKey(g.domain)
	} else {
		s.key = g.newKey(s.box)
	}
	return s
}

func (g *gridFile) addBucket(t *Tree, cells block, entries []Entry) {
	s := g.slotOf(t, entries)
	table(t, s.key).insert(s)
	g.directory = g.assigned(cells, s.key)
}

func (g gridFile) delete(t *Tree, e Entry) bool {
	key := g.keyOf(e.Box)
	if !bucketAt(t, key).child.bucketHolds(e) {
		return false
	}
	table(t, key).edit(func(n *node, i int) []slot {
		t.removeFromBucket(&n.children[i], e)
		n.boxes[i] = n.children[i].coverWithout(e.Box, n.boxes[i])
		return nil
	})
	// Buckets can interlock so that no two form a rectangle, and then none are merged.
	if t.size-1 < g.peak/4 || g.serial >= 1<<serialBits-4 {
		g.pack(new(halt.Meter), t, t.root.appendEntries(nil))
		return true
	}
	if key == apartKey {
		g.apart--
	} else {
		g.merge(t, g.cellOf(e.Box))
	}
	t.strategy = g
	return true
}

// merge joins a cell's bucket with a neighbour, if they are sparse and form a rectangle.
func (g *gridFile) merge(t *Tree, cell [2]int) {
	own := bucketAt(t, g.key(cell))
	if !own.child.fitsWith(vacant, joinedFill) {
		return
	}
	cells := g.blockAround(cell)
	region := g.regionOf(cells)
	for _, on := range axes {
		for _, beyond := range [...]int{cells.from[on] - 1, cells.to[on]} {
			if beyond < 0 || beyond == g.size(on) {
				continue
			}
			next := cell
			next[on] = beyond
			other := bucketAt(t, g.key(next))
			if !own.child.fitsWith(other.child, joinedFill) {
				continue
			}
			otherRegion := g.regionOf(g.blockAround(next))
			if !formRectangle(region, otherRegion) {
				continue
			}
			g.addBucket(t, g.blockOf(region.union(otherRegion)), other.child.appendEntries(own.child.appendEntries(nil)))
			table(t, own.key).remove()
			table(t, other.key).remove()
			if between := min(beyond, cells.to[on]-1); !g.parts(on, between) {
				g.directory = g.withoutCut(on, between)
			}
			return
		}
	}
}

// search reads each bucket of the cells under the widened window once, if its cover meets the window.
func (g *gridFile) search(t *Tree, window Box, yield func(Entry) bool) {
	read := func(key uint64) (more bool) {
		s := bucketAt(t, key)
		return !s.box.Intersects(window) || t.searchLeaf(s.child, s.box, window, yield)
	}
	if window.empty() || g.apart > 0 && !read(apartKey) {
		return
	}
	cells := g.blockOf(Enclose(centresWithin(window, g.reach)))
	for range cells.to[axisX] - cells.from[axisX] {
		t.visit() // A column counts as a page.
	}
	for cell := range g.corners(cells) {
		if !read(g.key(cell)) {
			return
		}
	}
}
