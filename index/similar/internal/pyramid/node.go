package pyramid

import (
	"cmp"
	"slices"
	"sort"

	"plat/index/similar/internal/search"
)

// A node has at most capacity vectors or children and, unless it is the root, at least leastFill.
const (
	capacity  = 64
	leastFill = capacity / 2
)

// place is where a vector comes in the tree's order. The id parts equal keys.
type place struct {
	key float64
	id  uint32
}

func (p place) compare(other place) int {
	if p.key != other.key {
		return cmp.Compare(p.key, other.key)
	}
	return cmp.Compare(p.id, other.id)
}

type record struct {
	place
	vector search.Vector
}

type node struct {
	// A leaf has vectors, with a key for each, and leads to the next leaf.
	page search.Page
	keys []float64
	next *node
	// In a branch, separator i is above all of child i, and not above any of child i+1.
	children   []*node
	separators []place
}

func (n *node) isLeaf() bool { return n.children == nil }

func (n *node) size() int { return len(n.keys) + len(n.children) }

func (n *node) place(i int) place { return place{key: n.keys[i], id: n.page.IDs[i]} }

// find returns where in a leaf a place is, or would be.
func (n *node) find(p place) (int, bool) {
	return sort.Find(len(n.keys), func(i int) int { return p.compare(n.place(i)) })
}

// childFor returns the number of the child that a place belongs under.
func (n *node) childFor(p place) int {
	i, found := slices.BinarySearchFunc(n.separators, p, place.compare)
	if found {
		i++
	}
	return i
}

func (n *node) put(i int, r record) {
	n.keys = slices.Insert(n.keys, i, r.key)
	n.page.Insert(i, search.Item[search.Vector]{ID: r.id, Object: r.vector})
}

// split moves the upper half of child i to a new child after it.
func (n *node) split(i int) {
	left := n.children[i]
	right := &node{}
	half := left.size() / 2
	var separator place
	if left.isLeaf() {
		separator = left.place(half)
		right.page.Values = cut(&left.page.Values, half*len(left.page.Vector(0)))
		right.page.IDs = cut(&left.page.IDs, half)
		right.keys = cut(&left.keys, half)
		right.next = left.next
		left.next = right
	} else {
		separator = left.separators[half-1]
		right.children = cut(&left.children, half)
		right.separators = cut(&left.separators, half)
		left.separators = left.separators[:half-1]
	}
	n.children = slices.Insert(n.children, i+1, right)
	n.separators = slices.Insert(n.separators, i, separator)
}

// cut shortens a list, and returns what it took off. Each part gets an array of its own size.
func cut[T any](list *[]T, length int) []T {
	rest := slices.Clone((*list)[length:])
	*list = slices.Clone((*list)[:length])
	return rest
}

// merge moves all of child i+1 into child i.
func (n *node) merge(i int) {
	left := n.children[i]
	right := n.children[i+1]
	if left.isLeaf() {
		left.page.Values = append(left.page.Values, right.page.Values...)
		left.page.IDs = append(left.page.IDs, right.page.IDs...)
		left.keys = append(left.keys, right.keys...)
		left.next = right.next
	} else {
		left.children = append(left.children, right.children...)
		left.separators = append(left.separators, n.separators[i])
		left.separators = append(left.separators, right.separators...)
	}
	n.children = slices.Delete(n.children, i+1, i+2)
	n.separators = slices.Delete(n.separators, i, i+1)
}

// refill merges child i with a neighbour. If they do not fit in one node, it borrows until they are even.
func (n *node) refill(i int) {
	left := max(i-1, 0)
	n.merge(left)
	if n.children[left].size() > capacity {
		n.split(left)
	}
}

func (n *node) bytes() int64 {
	const nodeBytes = 128
	total := nodeBytes + n.page.Bytes() + 8*int64(cap(n.keys)+cap(n.children)+2*cap(n.separators))
	for _, child := range n.children {
		total += child.bytes()
	}
	return total
}
