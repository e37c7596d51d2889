// Package mtree is the M-tree and the Slim-tree: balanced trees of balls, under any metric.
//
// The two share their entries, search and deletion. They differ in where an object is inserted (insert.go)
// and in how a node is split (split.go), and a Slim-tree is slimmed down once it is loaded (slimdown.go).
package mtree

import (
	"math"
	"slices"
	"unsafe"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Variant chooses the algorithms.
type Variant int

// The variants.
const (
	M Variant = iota
	Slim
)

// most is the most entries in a node.
const most = 32

// least is the fewest entries in a node that is not the root: 20% in an M-tree. A Slim-tree accepts uneven
// splits, but not without limit, since splitting off one outlier after another would make it a list.
func (v Variant) least() int {
	if v == Slim {
		return 3
	}
	return 7
}

// slack is the share of each distance that a bound gives up. A radius has a rounding from each level below it.
const slack = 16 * search.Rounding

type tree[T any] struct {
	variant Variant
	metric  search.Metric[T]
	root    *node[T]
	// leafOf finds an object to delete, however many are equal to it. It is nil during loading.
	leafOf map[uint32]*node[T]
}

type node[T any] struct {
	parent *node[T]
	// level is 0 for a leaf.
	level   int
	entries []entry[T]
}

// entry is an item in a leaf, and elsewhere a ball about a routing object, which may outlive its item.
type entry[T any] struct {
	object T
	// toCentre is the distance to the routing object of the entry's node, or 0 in the root.
	toCentre float64
	// radius reaches every object below the child. The child's own balls may stick out of it.
	radius float64
	child  *node[T]
	id     uint32
}

// Load inserts the items in turn. It does not keep the slice.
func Load[T any](m *halt.Meter, v Variant, metric search.Metric[T], items []search.Item[T]) search.Structure[T] {
	t := &tree[T]{variant: v, metric: metric, root: &node[T]{}}
	for _, item := range items {
		if m.Stops(1) {
			return t
		}
		t.Insert(m, item)
	}
	if v == Slim {
		t.slimDown(m, t.root)
	}
	t.leafOf = make(map[uint32]*node[T], len(items))
	t.root = t.adopt(t.root, nil)
	return t
}

// Clone shares the objects.
func (t *tree[T]) Clone() search.Structure[T] {
	clone := *t
	clone.leafOf = make(map[uint32]*node[T], len(t.leafOf))
	clone.root = clone.adopt(t.root, nil)
	return &clone
}

// adopt returns a copy of a subtree, with no spare room, and lists its objects as the tree's.
func (t *tree[T]) adopt(original, parent *node[T]) *node[T] {
	n := &node[T]{parent: parent, level: original.level, entries: slices.Clone(original.entries)}
	for i := range n.entries {
		e := &n.entries[i]
		if n.level == 0 {
			t.leafOf[e.id] = n
		} else {
			e.child = t.adopt(e.child, n)
		}
	}
	return n
}

// mapEntryBytes is about what leafOf takes for an object.
const mapEntryBytes = 28

// Bytes counts the nodes and the map.
func (t *tree[T]) Bytes() int64 { return t.root.bytes() + mapEntryBytes*int64(len(t.leafOf)) }

func (n *node[T]) bytes() int64 {
	total := int64(unsafe.Sizeof(*n)) + int64(cap(n.entries))*int64(unsafe.Sizeof(entry[T]{}))
	if n.level > 0 {
		for i := range n.entries {
			total += n.entries[i].child.bytes()
		}
	}
	return total
}

// distanceSteps is what a distance counts for. A costly metric looks at the context itself.
const distanceSteps = 32

// measure is exact up to the limit. Once the meter has stopped it is 0, so that what is under way ends soon.
func (t *tree[T]) measure(m *halt.Meter, a, b T, limit float64) float64 {
	if m.Stops(distanceSteps) {
		return 0
	}
	return t.metric(m.Context(), a, b, limit)
}

// add makes an entry the node's, and may leave it overfull.
func (t *tree[T]) add(n *node[T], e entry[T]) {
	if len(n.entries) == cap(n.entries) {
		n.entries = append(make([]entry[T], 0, min(len(n.entries)+8, most+1)), n.entries...)
	}
	n.entries = append(n.entries, e)
	if e.child != nil {
		e.child.parent = n
	} else if t.leafOf != nil {
		t.leafOf[e.id] = n
	}
}

func (n *node[T]) remove(i int) { n.entries = slices.Delete(n.entries, i, i+1) }

// place returns which of its parent's entries leads to the node.
func (n *node[T]) place() int {
	return slices.IndexFunc(n.parent.entries, func(e entry[T]) bool { return e.child == n })
}

// ball returns the entry that leads to a node other than the root.
func (n *node[T]) ball() *entry[T] { return &n.parent.entries[n.place()] }

// reach is a covering radius from the stored distances. A leaf's is exact.
func (n *node[T]) reach() (radius float64) {
	for i := range n.entries {
		radius = max(radius, n.entries[i].toCentre+n.entries[i].radius)
	}
	return radius
}

// visit is a node that a search may open, with the query's distance to its routing object.
type visit[T any] struct {
	node     *node[T]
	toCentre float64
}

// Search measures only the entries that their stored distance does not rule out.
func (t *tree[T]) Search(like T, c *search.Collector) {
	ctx := c.Context()
	search.BestFirst(c, visit[T]{node: t.root}, func(v visit[T], f *search.Frontier[visit[T]]) {
		c.NodesRead++
		c.EntriesChecked += len(v.node.entries)
		for i := range v.node.entries {
			e := &v.node.entries[i]
			limit := (c.Radius() + e.radius) * (1 + 4*slack)
			if math.Abs(v.toCentre-e.toCentre) > limit+slack*(v.toCentre+e.toCentre) {
				continue
			}
			if e.child == nil && !c.Accepts(e.id) {
				continue
			}
			if c.Stops(distanceSteps) {
				return
			}
			c.DistancesComputed++
			distance := t.metric(ctx, like, e.object, limit)
			if e.child == nil {
				c.Offer(e.id, distance)
			} else if distance <= limit {
				f.Add(visit[T]{node: e.child, toCentre: distance}, max(0, distance*(1-slack)-e.radius*(1+slack)))
			}
		}
	})
}
