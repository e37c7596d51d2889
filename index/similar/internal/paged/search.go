package paged

import (
	"slices"
	"sync"

	"plat/index/similar/internal/search"
)

// Query is one search, as a kind sees it when it bounds a node's children.
type Query struct {
	Like search.Vector
	// Radius is the collector's. A bound that is already past it need not be made tighter.
	Radius float64
	// Bounds is for the result, and Rough is room for a kernel's. Each has a place for every child.
	Bounds []float64
	Rough  []float32
}

// searcher is the room that a search needs.
type searcher struct {
	query    Query
	frontier search.Frontier[*Node]
}

var searchers = sync.Pool{New: func() any { return new(searcher) }}

// Search opens nodes best first. Each block counts as a node read.
func (t *Tree) Search(like search.Vector, c *search.Collector) {
	if c.Radius() == 0 {
		t.find(t.root, like, c)
		return
	}
	s := searchers.Get().(*searcher)
	q := &s.query
	q.Like = like
	s.frontier.Search(c, t.root, func(n *Node, f *search.Frontier[*Node]) {
		c.NodesRead += n.Blocks
		if n.Level == 0 {
			if next, ok := f.Next(); ok {
				next.Page.Prefetch()
			}
			n.Page.Offer(like, c)
			return
		}
		c.Count(n.Len() * len(like) / 8)
		q.Radius = c.Radius()
		q.Bounds = slices.Grow(q.Bounds[:0], n.Len())[:n.Len()]
		q.Rough = slices.Grow(q.Rough[:0], n.Len())[:n.Len()]
		t.kind.Bound(q, n)
		for i, bound := range q.Bounds {
			if bound <= q.Radius {
				f.Add(n.Children[i], bound)
			}
		}
	})
	q.Like = nil
	searchers.Put(s)
}

// find answers a point query. A region's test of containment can be sharper than its bound.
func (t *Tree) find(n *Node, like search.Vector, c *search.Collector) {
	if c.Stops(n.Len() * len(like) / 8) {
		return
	}
	c.NodesRead += n.Blocks
	if n.Level == 0 {
		n.Page.Offer(like, c)
		return
	}
	for i, child := range n.Children {
		if t.kind.Holds(n.Region(i), like) {
			t.find(child, like, c)
		}
	}
}
