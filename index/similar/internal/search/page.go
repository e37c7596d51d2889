package search

import (
	"math/bits"
	"slices"

	"plat/internal/prefetch"
	"plat/internal/vector"
)

// Page is vectors end to end, with their ids: a leaf, or a stretch of a flat array.
type Page struct {
	IDs    []uint32
	Values []float32
}

// Len returns the number of vectors.
func (p *Page) Len() int { return len(p.IDs) }

// Vector lends vector i, until the page changes.
func (p *Page) Vector(i int) Vector {
	dimensions := len(p.Values) / len(p.IDs)
	return p.Values[i*dimensions:][:dimensions:dimensions]
}

// Insert copies a vector to place i.
func (p *Page) Insert(i int, item Item[Vector]) {
	p.IDs = slices.Insert(p.IDs, i, item.ID)
	p.Values = slices.Insert(p.Values, i*len(item.Object), item.Object...)
}

// Append copies a vector to the end.
func (p *Page) Append(item Item[Vector]) { p.Insert(p.Len(), item) }

// Remove takes out vector i. The others keep their order.
func (p *Page) Remove(i int) {
	dimensions := len(p.Values) / len(p.IDs)
	p.IDs = slices.Delete(p.IDs, i, i+1)
	p.Values = slices.Delete(p.Values, i*dimensions, (i+1)*dimensions)
}

// Clone returns a copy that shares nothing.
func (p *Page) Clone() Page { return Page{IDs: slices.Clone(p.IDs), Values: slices.Clone(p.Values)} }

// Bytes is the memory of the page's arrays.
func (p *Page) Bytes() int64 { return 4 * int64(cap(p.IDs)+cap(p.Values)) }

// A page is asked for in pieces of fetchedAtOnce values, and only up to mostFetched.
const (
	fetchedAtOnce = 256
	mostFetched   = 4096
)

// Prefetch starts to bring the page into the cache.
func (p *Page) Prefetch() {
	prefetch.Slice(p.IDs)
	for start := 0; start < min(len(p.Values), mostFetched); start += fetchedAtOnce {
		prefetch.Slice(p.Values[start:])
	}
}

// Offer offers the page's vectors, and counts their distances. Only those that are roughly near are measured exactly.
func (p *Page) Offer(like Vector, c *Collector) {
	dimensions := len(like)
	c.DistancesComputed += p.Len()
	c.Count(len(p.Values) / 8)
	var rough vector.Batch
	limit := vector.RoughLimit(c.radius, dimensions)
	for start := 0; start < p.Len(); start += len(rough) {
		count := min(len(rough), p.Len()-start)
		rows := p.Values[start*dimensions:]
		vector.RoughSquared(rough[:count], like, rows)
		for near := rough.AtMost(count, limit); near != 0; {
			i := bits.TrailingZeros64(near)
			near &= near - 1
			if !c.Accepts(p.IDs[start+i]) {
				continue
			}
			radius := c.radius
			c.Offer(p.IDs[start+i], vector.Distance(like, rows[i*dimensions:][:dimensions]))
			if c.radius < radius {
				limit = vector.RoughLimit(c.radius, dimensions)
				near &= rough.AtMost(count, limit)
			}
		}
	}
}
