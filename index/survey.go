package index

import "iter"

// Branch is an inner node of a tree. It is good until that tree changes; a snapshot's is good for ever.
// In a k-d tree or a quadtree, only some inner nodes are branches: about as many as an R-tree would have.
type Branch struct{ node *node }

func (n *node) isBranchOf(parent *node) bool { return !n.leaf() && n.level < parent.level }

// Survey is Search with a say in where it goes. Before it enters a branch
// other than the root, it calls enter with its box; on false, it passes over
// all that is below. With [Derive], a caller can so answer for many entries at once.
func (t *Tree) Survey(window Box, enter func(Box, Branch) bool) iter.Seq[Entry] {
	return func(yield func(Entry) bool) { t.survey(t.root, everywhere, window, enter, yield) }
}

func (t *Tree) survey(n *node, box, window Box, enter func(Box, Branch) bool, yield func(Entry) bool) bool {
	if n.level <= 1 {
		return t.search(n, box, window, yield)
	}
	t.visit()
	for hits := n.hits(window); hits != 0; hits &= hits - 1 {
		i := lowest(hits)
		if n.children[i].isBranchOf(n) && !enter(n.boxes[i], Branch{n.children[i]}) {
			continue
		}
		if !t.survey(n.children[i], n.boxes[i], window, enter, yield) {
			return false
		}
	}
	return true
}

// Branches yields those next below b. In an R-tree, they are its children, unless those are leaves.
func (b Branch) Branches() iter.Seq[Branch] {
	return func(yield func(Branch) bool) { b.node.branches(yield) }
}

func (n *node) branches(yield func(Branch) bool) bool {
	if n.level <= 1 {
		return true
	}
	for _, child := range n.children[:n.count] {
		if child.isBranchOf(n) {
			if !yield(Branch{child}) {
				return false
			}
		} else if !child.branches(yield) {
			return false
		}
	}
	return true
}

// Entries yields the entries below b that are not below one of its branches. Only in a k-d tree or a quadtree
// can it have both. In an R+ tree, an entry may come more than once, and reach past the branch's box.
func (b Branch) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		b.node.ownEntries(func(e Entry, _ bool) bool { return yield(e) })
	}
}

func (n *node) ownEntries(yield func(e Entry, original bool) bool) bool {
	children := n.children[:n.count]
	for k, child := range children {
		prefetch(children[min(k+2, len(children)-1)])
		if !child.leaf() {
			if !child.isBranchOf(n) && !child.ownEntries(yield) {
				return false
			}
			continue
		}
		// The original is in the leaf that has its low corner.
		left, bottom := n.boxes[k].MinX, n.boxes[k].MinY
		for page := child; page != nil; page = page.overflow {
			for i := range page.len() {
				e := page.entry(i)
				if !yield(e, left <= e.Box.MinX && bottom <= e.Box.MinY) {
					return false
				}
			}
		}
	}
	return true
}

// Derive returns compute(b), which must depend on b's contents alone. The branch keeps
// the result until something below it changes, or a result of another type takes its place.
// A nil result is not kept, so compute may give up.
func Derive[T any](b Branch, compute func(Branch) *T) *T {
	if kept := b.node.derived.Load(); kept != nil {
		if result, ok := (*kept).(*T); ok {
			return result
		}
	}
	result := compute(b)
	if result != nil {
		b.node.derived.Store(new(any(result)))
	}
	return result
}
