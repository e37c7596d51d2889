package index

import "slices"

// A bucket is a leaf that may grow. Where its entries cannot be parted, it chains further pages, all of
// them full, behind its first.

// vacant stands for every empty bucket. No tree owns it, so it is copied before it is changed.
var vacant = new(node)

func (t *Tree) newBucket(entries []Entry) *node {
	n := vacant
	for _, e := range entries {
		t.addToBucket(&n, e)
	}
	return n
}

func (t *Tree) addToBucket(link **node, e Entry) {
	if full := *link; full.count == fanout {
		*link = t.newNode(0)
		(*link).overflow = full
	}
	n := t.own(link)
	n.insert(n.len(), e.slot())
}

// removeFromBucket is given a bucket that holds the entry.
func (t *Tree) removeFromBucket(link **node, e Entry) {
	n := t.own(link)
	page := n
	i := page.position(e)
	for i < 0 {
		page = t.own(&page.overflow)
		i = page.position(e)
	}
	// The first page's last entry fills the gap, so the other pages stay full.
	page.set(i, n.slot(n.len()-1))
	n.count--
	switch {
	case n.count > 0:
	case n.overflow != nil:
		*link = n.overflow
	default:
		*link = vacant
	}
}

func (n *node) bucketHolds(e Entry) bool {
	for ; n != nil; n = n.overflow {
		if n.position(e) >= 0 {
			return true
		}
	}
	return false
}

// position returns where on this one page the entry is, or -1.
func (n *node) position(e Entry) int {
	for i, id := range n.keys[:n.count] {
		if id == e.ID && n.boxes[i] == e.Box {
			return i
		}
	}
	return -1
}

func (n *node) pages() (pages uint) {
	for ; n != nil; n = n.overflow {
		pages++
	}
	return pages
}

// bucketLen counts the entries on all of a bucket's pages.
func (n *node) bucketLen() int { return n.len() + fanout*int(n.pages()-1) }

// fitsWith reports whether two buckets together have at most so many entries, which is at most a page.
func (n *node) fitsWith(other *node, most int) bool {
	return n.overflow == nil && other.overflow == nil && n.len()+other.len() <= most
}

// appendEntries appends all that are below a node, as often as they stand there.
func (n *node) appendEntries(list []Entry) []Entry {
	if !n.leaf() {
		for _, child := range n.children[:n.count] {
			list = child.appendEntries(list)
		}
		return list
	}
	list = slices.Grow(list, n.bucketLen()+1)
	for ; n != nil; n = n.overflow {
		for i := range n.len() {
			list = append(list, n.entry(i))
		}
	}
	return list
}

// coverWithout returns the box around a node that has just lost an entry, given the one before.
// Finding it takes a pass over all of a bucket's pages, which is spared where the first proves it unchanged.
func (n *node) coverWithout(lost, before Box) Box {
	if n.overflow == nil {
		return n.bounds()
	}
	inside := lost.MinX > before.MinX && lost.MinY > before.MinY && lost.MaxX < before.MaxX && lost.MaxY < before.MaxY
	if inside || slices.Contains(n.overflow.boxes[:], lost) {
		return before
	}
	return n.bounds()
}
