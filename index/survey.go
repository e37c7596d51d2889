package index

import "iter"

// digest describes everything below a node.
type digest struct {
	// extent differs from the node's box where that is clipped.
	extent  Box
	largest Entry
}

// Outranks reports whether e is the larger entry: by width plus height, then
// by the lower id. The order depends on the entries alone, never on a tree.
func (e Entry) Outranks(other Entry) bool {
	a, b := e.Box.margin(), other.Box.margin()
	return a > b || a == b && e.ID < other.ID
}

// Survey is Search with a say in where it goes. Before it enters a node, it
// calls enter with the box around all entries below and the one among them that
// outranks the rest; if enter returns false, the node is skipped. A caller that
// draws one entry per pixel can so pay for pixels, not entries.
func (t *Tree) Survey(window Box, enter func(extent Box, largest Entry) bool) iter.Seq[Entry] {
	return func(yield func(Entry) bool) { t.survey(t.root, everywhere, window, enter, yield) }
}

func (t *Tree) survey(n *node, box, window Box, enter func(Box, Entry) bool, yield func(Entry) bool) bool {
	if n.leaf() {
		return t.searchLeaf(n, box, window, yield)
	}
	t.visit()
	for hits := n.hits(window); hits != 0; hits &= hits - 1 {
		i := lowest(hits)
		child := n.children[i]
		d := child.describe()
		if !d.extent.empty() && enter(d.extent, d.largest) && !t.survey(child, n.boxes[i], window, enter, yield) {
			return false
		}
	}
	return true
}

// describe returns the node's digest. Readers may race to store it, but all store the same.
func (n *node) describe() *digest {
	if d := n.digest.Load(); d != nil {
		return d
	}
	d := &digest{extent: nowhere}
	for page := n; page != nil; page = page.overflow {
		for i := range page.len() {
			part := digest{page.boxes[i], page.entry(i)}
			if !page.leaf() {
				part = *page.children[i].describe()
			}
			if !part.extent.empty() && (d.extent.empty() || part.largest.Outranks(d.largest)) {
				d.largest = part.largest
			}
			d.extent = d.extent.union(part.extent)
		}
	}
	n.digest.Store(d)
	return d
}
