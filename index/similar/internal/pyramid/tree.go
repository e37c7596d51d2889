package pyramid

import (
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// tree is a B+-tree of records.
type tree struct {
	root *node
}

// pack sorts the records, and builds a tree of them from the leaves up.
func pack(m *halt.Meter, dimensions int, records []record) tree {
	err := halt.Sort(m, records, 1, func(a, b record) int { return a.compare(b.place) })
	if err != nil || len(records) == 0 {
		return tree{root: &node{}}
	}
	var level []*node
	var firsts []place
	for i, run := range evenRuns(records) {
		if m.Stops(len(run) * dimensions) {
			return tree{root: &node{}}
		}
		level = append(level, newLeaf(dimensions, run))
		firsts = append(firsts, run[0].place)
		if i > 0 {
			level[i-1].next = level[i]
		}
	}
	for len(level) > 1 {
		level, firsts = packBranches(level, firsts)
	}
	return tree{root: level[0]}
}

func newLeaf(dimensions int, records []record) *node {
	leaf := &node{keys: make([]float64, 0, len(records))}
	leaf.page.IDs = make([]uint32, 0, len(records))
	leaf.page.Values = make([]float32, 0, len(records)*dimensions)
	for i, r := range records {
		leaf.put(i, r)
	}
	return leaf
}

// packBranches takes a level's nodes and the first place under each, and returns those of the level above.
func packBranches(level []*node, firsts []place) (branches []*node, branchFirsts []place) {
	places := evenRuns(firsts)
	for i, children := range evenRuns(level) {
		branches = append(branches, &node{children: slices.Clone(children), separators: slices.Clone(places[i][1:])})
		branchFirsts = append(branchFirsts, places[i][0])
	}
	return branches, branchFirsts
}

// evenRuns cuts a list into the fewest runs that each fit in a node.
func evenRuns[T any](list []T) [][]T {
	runs := make([][]T, (len(list)+capacity-1)/capacity)
	for i := range runs {
		length := len(list) / (len(runs) - i)
		runs[i] = list[:length]
		list = list[length:]
	}
	return runs
}

// leafFor returns the leaf that a place belongs in, and the number of branches above it.
func (t *tree) leafFor(p place) (leaf *node, above int) {
	n := t.root
	for !n.isLeaf() {
		n = n.children[n.childFor(p)]
		above++
	}
	return n, above
}

func (t *tree) insert(r record) {
	insertUnder(t.root, r)
	if t.root.size() > capacity {
		t.root = &node{children: []*node{t.root}}
		t.root.split(0)
	}
}

func insertUnder(n *node, r record) {
	if n.isLeaf() {
		i, _ := n.find(r.place)
		n.put(i, r)
		return
	}
	i := n.childFor(r.place)
	insertUnder(n.children[i], r)
	if n.children[i].size() > capacity {
		n.split(i)
	}
}

func (t *tree) delete(p place) bool {
	found := deleteUnder(t.root, p)
	if len(t.root.children) == 1 {
		t.root = t.root.children[0]
	}
	return found
}

func deleteUnder(n *node, p place) bool {
	if n.isLeaf() {
		i, found := n.find(p)
		if found {
			n.keys = slices.Delete(n.keys, i, i+1)
			n.page.Remove(i)
		}
		return found
	}
	i := n.childFor(p)
	found := deleteUnder(n.children[i], p)
	if n.children[i].size() < leastFill {
		n.refill(i)
	}
	return found
}

// items lends every vector, until the tree changes.
func (t *tree) items() []search.Item[search.Vector] {
	var items []search.Item[search.Vector]
	leaf, _ := t.leafFor(place{})
	for ; leaf != nil; leaf = leaf.next {
		for i, id := range leaf.page.IDs {
			items = append(items, search.Item[search.Vector]{ID: id, Object: leaf.page.Vector(i)})
		}
	}
	return items
}

func (t *tree) clone() tree {
	lastLeaf := &node{}
	var clone func(n *node) *node
	clone = func(n *node) *node {
		twin := &node{page: n.page.Clone(), keys: slices.Clone(n.keys), separators: slices.Clone(n.separators)}
		for _, child := range n.children {
			twin.children = append(twin.children, clone(child))
		}
		if n.isLeaf() {
			lastLeaf.next = twin
			lastLeaf = twin
		}
		return twin
	}
	return tree{root: clone(t.root)}
}
