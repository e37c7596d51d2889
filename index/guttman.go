package index

import "plat/internal/halt"

// guttman is the original R-tree (Guttman, 1984), with the parts that later
// trees replace as fields.
type guttman struct {
	// minFill is the fewest entries in a node. A higher one gives fuller nodes,
	// but leaves a split less freedom to make good ones.
	minFill int
	// choose picks the child of an inner node that takes a box.
	choose func(n *node, box Box) int
	// split reorders an overfull node's entries and returns where to part them.
	split func(entries []slot, minFill int) int
	// evict, if set, does the same to part the entries that stay from those to insert again.
	evict func(entries []slot) int
}

// orphan is an entry waiting to be put in a node of a level.
type orphan struct {
	slot
	level int32
}

// insertion is one insert, with the reinserts that it sets off.
type insertion struct {
	*guttman
	tree *Tree
	// waiting is a stack.
	waiting []orphan
	// evicted has a bit for each level that has had its forced reinsert.
	evicted uint64
}

func (g *guttman) insert(t *Tree, e Entry) { g.adopt(t, orphan{slot: e.slot()}) }

// adopt inserts an orphan, and then each entry that this evicts.
func (g *guttman) adopt(t *Tree, next orphan) {
	in := insertion{guttman: g, tree: t}
	for {
		root := t.own(&t.root)
		sibling, _ := in.below(root, next)
		if sibling != nil {
			t.root = t.newNode(root.level + 1).fill([]slot{root.asSlot(), sibling.asSlot()})
		}
		if len(in.waiting) == 0 {
			return
		}
		last := len(in.waiting) - 1
		next = in.waiting[last]
		in.waiting = in.waiting[:last]
	}
}

// below returns n's new sibling if it was split, and whether n's box may have shrunk.
func (in *insertion) below(n *node, o orphan) (sibling *node, shrunk bool) {
	added := o.slot
	if n.level > o.level {
		i := in.choose(n, o.box)
		child := in.tree.own(&n.children[i])
		sibling, shrunk = in.below(child, o)
		if shrunk {
			n.boxes[i] = child.bounds()
		} else {
			n.boxes[i] = n.boxes[i].union(o.box)
		}
		if sibling == nil {
			return nil, shrunk
		}
		added = sibling.asSlot()
	}
	if n.count < fanout {
		n.insert(n.len(), added)
		return nil, shrunk
	}
	entries := append(n.slots(), added)
	return in.overflow(n, entries), true
}

// overflow deals with more entries than n can hold: it evicts some if it may, and otherwise splits n.
func (in *insertion) overflow(n *node, entries []slot) (sibling *node) {
	levelBit := uint64(1) << n.level
	if in.evict != nil && n != in.tree.root && in.evicted&levelBit == 0 {
		in.evicted |= levelBit
		kept := in.evict(entries)
		n.fill(entries[:kept])
		for i := len(entries) - 1; i >= kept; i-- {
			in.waiting = append(in.waiting, orphan{slot: entries[i], level: n.level})
		}
		return nil
	}
	at := in.split(entries, in.minFill)
	n.fill(entries[:at])
	return in.tree.newNode(n.level).fill(entries[at:])
}

// leastGrowth is ChooseLeaf's rule: the child whose area grows least, then the smallest.
func leastGrowth(n *node, box Box) int {
	best := 0
	least := costOf(n.boxes[0], box)
	for i := 1; i < n.len(); i++ {
		if cost := costOf(n.boxes[i], box); cost.below(least) {
			best, least = i, cost
		}
	}
	return best
}

// cost is what it takes for a box to take in another. The margin decides only
// where the papers leave a tie: among flat boxes, whose areas are all 0.
type cost struct {
	growth, area, margin float64
}

func costOf(box, added Box) cost {
	grown := box.union(added)
	area := box.area()
	return cost{growth: grown.area() - area, area: area, margin: grown.margin() - box.margin()}
}

func (c cost) below(o cost) bool {
	if c.growth != o.growth {
		return c.growth < o.growth
	}
	if c.area != o.area {
		return c.area < o.area
	}
	return c.margin < o.margin
}

func (g *guttman) delete(t *Tree, e Entry) bool {
	path := t.pathTo(e)
	if path == nil {
		return false
	}
	orphans := g.condense(t, t.own(&t.root), path)
	for _, o := range orphans {
		g.adopt(t, o)
	}
	t.shorten()
	return true
}

// condense is CondenseTree: it removes the entry at the end of the path, and
// dissolves each node on the way that is left underfull. It returns their entries.
func (g *guttman) condense(t *Tree, n *node, path []int) (orphans []orphan) {
	i := path[0]
	if n.leaf() {
		n.remove(i)
		return nil
	}
	child := t.own(&n.children[i])
	orphans = g.condense(t, child, path[1:])
	if child.len() >= g.minFill {
		n.boxes[i] = child.bounds()
		return orphans
	}
	n.remove(i)
	for k := range child.len() {
		orphans = append(orphans, orphan{slot: child.slot(k), level: child.level})
	}
	return orphans
}

func (g *guttman) pack(_ *halt.Meter, t *Tree, entries []Entry) {
	t.root = sortTileRecursive(t, entries)
}
