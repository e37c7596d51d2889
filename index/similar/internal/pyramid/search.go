package pyramid

import (
	"math"

	"plat/index/similar/internal/search"
)

// Search reads a cube about the query, and grows it until it holds the collector's radius.
func (x *index) Search(like search.Vector, c *search.Collector) {
	if x.count == 0 {
		return
	}
	halfSide := c.Radius()
	if c.K() > 0 {
		// The guess is on the small side, since a cube can grow but what it has read is spent.
		share := min(float64(c.K())/float64(x.count), 1)
		halfSide = min(halfSide, x.scales.sideHolding(share)/4)
	}
	r := reader{tree: x.tree, like: like, collector: c, done: make([]interval, 2*len(like))}
	for pyramid := range r.done {
		r.done[pyramid] = interval{from: 1, to: 0}
	}
	wanted := make([]interval, len(r.done))
	for !c.Stops(len(wanted)) {
		x.scales.window(wanted, like, halfSide)
		for pyramid, keys := range wanted {
			r.extend(pyramid, keys)
		}
		if c.Radius() <= halfSide || r.count == x.count {
			return
		}
		if math.IsInf(c.Radius(), 1) {
			halfSide *= 2
		} else {
			halfSide = c.Radius()
		}
	}
}

// reader offers each vector at most once, over all the cubes of one search.
type reader struct {
	tree      tree
	like      search.Vector
	collector *search.Collector
	// done is the keys that have been read in each pyramid, and count the vectors that had them.
	done  []interval
	count int
}

// extend reads those of a pyramid's keys that are new.
func (r *reader) extend(pyramid int, keys interval) {
	if keys.empty() {
		return
	}
	done := r.done[pyramid]
	if done.empty() {
		r.read(keys)
		r.done[pyramid] = keys
		return
	}
	r.read(interval{from: keys.from, to: math.Nextafter(done.from, math.Inf(-1))})
	r.read(interval{from: math.Nextafter(done.to, math.Inf(1)), to: keys.to})
	r.done[pyramid] = interval{from: min(keys.from, done.from), to: max(keys.to, done.to)}
}

func (r *reader) read(keys interval) {
	if keys.empty() {
		return
	}
	first := place{key: keys.from}
	past := place{key: math.Nextafter(keys.to, math.Inf(1))}
	leaf, above := r.tree.leafFor(first)
	r.collector.NodesRead += above
	start, _ := leaf.find(first)
	for leaf != nil && !r.collector.Stops(capacity) {
		r.collector.NodesRead++
		end := leaf.size()
		if leaf.keys[end-1] > keys.to {
			end, _ = leaf.find(past)
		}
		part := search.Page{
			IDs:    leaf.page.IDs[start:end],
			Values: leaf.page.Values[start*len(r.like) : end*len(r.like)],
		}
		part.Offer(r.like, r.collector)
		r.count += part.Len()
		if end < leaf.size() {
			return
		}
		leaf = leaf.next
		start = 0
	}
}
