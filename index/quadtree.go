package index

import (
	"math"
	"slices"

	"plat/internal/halt"
)

// quadtree is the region quadtree, with buckets. An inner node has a child for each quarter of its square.
// A bucket grows past a page only if its centres are all equal, or its square is the finest.
type quadtree struct {
	root square
	// finest is the side of a square that is not split.
	finest float64
}

const (
	// quadDepth is how many times the square that a tree was packed in can be quartered.
	quadDepth = 32
	// maxDoublings keeps every corner exact in a float64. A root that would double more often is packed anew.
	maxDoublings = 16
)

// square includes its low sides and not its high ones. Its side is a power of two.
type square struct{ x, y, side float64 }

func squareAround(centres Box) square {
	if centres.empty() {
		return square{}
	}
	x, y := float64(centres.MinX), float64(centres.MinY)
	resolution := max(math.Abs(x), math.Abs(y))*0x1p-23 + math.SmallestNonzeroFloat32
	_, exponent := math.Frexp(max(centres.width(), centres.height(), resolution))
	half := math.Ldexp(1, exponent)
	return square{x: math.Floor(x/half) * half, y: math.Floor(y/half) * half, side: 2 * half}
}

func (s square) holds(b Box) bool {
	x, y := float64(b.middle(axisX)), float64(b.middle(axisY))
	return s.x <= x && x < s.x+s.side && s.y <= y && y < s.y+s.side
}

func (s square) isWest(b Box) bool  { return float64(b.middle(axisX)) < s.x+s.side/2 }
func (s square) isSouth(b Box) bool { return float64(b.middle(axisY)) < s.y+s.side/2 }

// The quarters are numbered by these bits.
const east, north = 1, 2

func (s square) quarterOf(b Box) int {
	i := 0
	if !s.isWest(b) {
		i |= east
	}
	if !s.isSouth(b) {
		i |= north
	}
	return i
}

func (s square) quarter(i int) square {
	s.side /= 2
	if i&east != 0 {
		s.x += s.side
	}
	if i&north != 0 {
		s.y += s.side
	}
	return s
}

func (q quadtree) insert(t *Tree, e Entry) {
	for !q.root.holds(e.Box) {
		if t.root.leaf() || q.root.side >= math.Ldexp(q.finest, quadDepth+maxDoublings) {
			q.pack(new(halt.Meter), t, append(t.root.appendEntries(nil), e))
			return
		}
		q.double(t, e.Box)
	}
	link, s := &t.root, q.root
	for {
		if (*link).leaf() && !q.split(t, link, s, e) {
			t.addToBucket(link, e)
			return
		}
		n := t.own(link)
		i := s.quarterOf(e.Box)
		n.keys[i]++
		n.boxes[i] = n.boxes[i].union(e.Box)
		n.level = tier(n.total())
		link = &n.children[i]
		s = s.quarter(i)
	}
}

// double makes the root a quarter of a square that lies towards a box.
func (q *quadtree) double(t *Tree, towards Box) {
	old := 0
	if float64(towards.middle(axisX)) < q.root.x {
		q.root.x -= q.root.side
		old |= east
	}
	if float64(towards.middle(axisY)) < q.root.y {
		q.root.y -= q.root.side
		old |= north
	}
	q.root.side *= 2
	t.root = t.quartersWith(old, counted(t.root, t.size))
	t.strategy = *q
}

// quartersWith returns an inner node that has entries in one quarter only.
func (t *Tree) quartersWith(i int, child slot) *node {
	n := t.newNode(tier(int(child.key))).fill(slices.Repeat([]slot{counted(vacant, 0)}, 4))
	n.set(i, child)
	return n
}

// split quarters a bucket, and reports true, if it has no room for an entry and may be split.
func (q quadtree) split(t *Tree, link **node, s square, e Entry) bool {
	n := *link
	hasRoom := n.count < fanout && n.overflow == nil
	if hasRoom || s.side <= q.finest {
		return false
	}
	if n.overflow != nil {
		// Its centres are all equal, so it moves down as it is.
		if n.boxes[0].point() == e.Box.point() {
			return false
		}
		*link = t.quartersWith(s.quarterOf(n.boxes[0]), counted(n, n.bucketLen()))
		return true
	}
	entries := n.appendEntries(nil)
	if spread(entries) == e.Box.point() {
		return false
	}
	*link = q.quarter(new(halt.Meter), t, entries, s)
	return true
}

func (q quadtree) delete(t *Tree, e Entry) bool {
	n, s := t.root, q.root
	for !n.leaf() {
		i := s.quarterOf(e.Box)
		n = n.children[i]
		s = s.quarter(i)
	}
	if !n.bucketHolds(e) {
		return false
	}
	q.deleteBelow(t, &t.root, q.root, e)
	return true
}

func (q quadtree) deleteBelow(t *Tree, link **node, s square, e Entry) {
	if (*link).leaf() {
		t.removeFromBucket(link, e)
		return
	}
	n := t.own(link)
	i := s.quarterOf(e.Box)
	q.deleteBelow(t, &n.children[i], s.quarter(i), e)
	n.keys[i]--
	n.boxes[i] = n.children[i].coverWithout(e.Box, n.boxes[i])
	n.level = tier(n.total())
	if n.total() <= fanout/2 {
		*link = t.newBucket(n.appendEntries(nil))
	}
}

func (q quadtree) pack(m *halt.Meter, t *Tree, entries []Entry) {
	q.root = squareAround(spread(entries))
	q.finest = math.Ldexp(q.root.side, -quadDepth)
	t.strategy = q
	t.root = q.build(m, t, slices.Clone(entries), q.root)
}

// build reorders the entries.
func (q quadtree) build(m *halt.Meter, t *Tree, entries []Entry, s square) *node {
	differs := func(e Entry) bool { return e.Box.point() != entries[0].Box.point() }
	if len(entries) <= fanout || s.side <= q.finest || !slices.ContainsFunc(entries, differs) {
		return t.newBucket(entries)
	}
	if m.Stops(len(entries)) {
		return vacant
	}
	return q.quarter(m, t, entries, s)
}

func (q quadtree) quarter(m *halt.Meter, t *Tree, entries []Entry, s square) *node {
	var parts [4][]Entry
	lower, upper := partition(entries, s.isSouth)
	parts[0], parts[east] = partition(lower, s.isWest)
	parts[north], parts[north|east] = partition(upper, s.isWest)
	n := t.newNode(tier(len(entries)))
	for i, part := range parts {
		n.insert(i, counted(q.build(m, t, part, s.quarter(i)), len(part)))
	}
	return n
}

func (s square) box() Box { return Enclose(s.x, s.y, s.x+s.side, s.y+s.side).clip(finite) }

func (q quadtree) rootCell(*Tree) Box { return q.root.box() }

func (quadtree) childCell(_ *node, cell Box, _, i int) Box {
	s := square{x: float64(cell.MinX), y: float64(cell.MinY), side: max(cell.width(), cell.height())}
	return s.quarter(i).box()
}
