package index

import (
	"iter"
	"math"
)

// summary describes everything below a node.
type summary struct {
	// extent differs from the node's box where that is clipped.
	extent  Box
	largest Entry
}

// digest is an inner node's summary and its children's, so that skipping a child does not touch it.
type digest struct {
	summary
	children [fanout]summary
}

// Rank orders entries by size, and then by the lower id. It depends on the entry alone, never on a tree.
type Rank struct {
	// size is the bits of a float32 that is not negative, which order as it does.
	size int32
	id   uint64
}

// Rank returns the entry's rank. Its size is its width plus its height, less
// what rounding may have added, so points rank by id alone.
func (e Entry) Rank() Rank {
	const rounding = 1.0 / (1 << 22)
	b := &e.Box
	noise := float32(math.Abs(float64(b.MaxX))+math.Abs(float64(b.MaxY))) * rounding
	return Rank{max(int32(math.Float32bits(b.MaxX-b.MinX+(b.MaxY-b.MinY)-noise)), 0), e.ID}
}

// Above reports whether r is the higher rank.
func (r Rank) Above(other Rank) bool {
	return r.size > other.size || r.size == other.size && r.id < other.id
}

// Survey is Search with a say in where it goes. Before it enters a node, it
// calls enter with the box around all entries below and the one among them of
// the highest rank; if enter returns false, the node is skipped. A caller that
// draws one entry per pixel can so pay for pixels, not entries.
func (t *Tree) Survey(window Box, enter func(extent Box, largest Entry) bool) iter.Seq[Entry] {
	return func(yield func(Entry) bool) { t.survey(t.root, everywhere, window, enter, yield) }
}

func (t *Tree) survey(n *node, box, window Box, enter func(Box, Entry) bool, yield func(Entry) bool) bool {
	if n.leaf() {
		return t.searchLeaf(n, box, window, yield)
	}
	t.visit()
	below := &n.describe().children
	for hits := n.hits(window); hits != 0; hits &= hits - 1 {
		i := lowest(hits)
		if d := &below[i]; d.extent.empty() || !enter(d.extent, d.largest) {
			continue
		}
		if next := hits & (hits - 1); next != 0 {
			prefetch(n.children[lowest(next)])
		}
		if !t.survey(n.children[i], n.boxes[i], window, enter, yield) {
			return false
		}
	}
	return true
}

// describe returns an inner node's digest. Readers may race to store it, but all store the same.
func (n *node) describe() *digest {
	if d := n.digest.Load(); d != nil {
		return d
	}
	d := &digest{summary: summary{extent: nowhere}}
	for i, child := range n.children[:n.count] {
		if d.children[i].extent = nowhere; !child.leaf() {
			d.children[i] = child.describe().summary
		}
		for page := child; page != nil && page.leaf(); page = page.overflow {
			for k := range page.len() {
				d.children[i].include(summary{page.boxes[k], page.entry(k)})
			}
		}
		d.include(d.children[i])
	}
	n.digest.Store(d)
	return d
}

func (s *summary) include(part summary) {
	if !part.extent.empty() && (s.extent.empty() || part.largest.Rank().Above(s.largest.Rank())) {
		s.largest = part.largest
	}
	s.extent = s.extent.union(part.extent)
}
