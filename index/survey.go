package index

import "iter"

// Branch is an inner node of a tree. It is good until that tree changes; a snapshot's is good for ever.
type Branch struct{ node *node }

// Survey is Search with a say in where it goes. Before it enters an inner node
// other than the root, it calls enter with the node's box; on false, it passes over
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
		if !enter(n.boxes[i], Branch{n.children[i]}) {
			continue
		}
		if !t.survey(n.children[i], n.boxes[i], window, enter, yield) {
			return false
		}
	}
	return true
}

// Branches yields b's children, unless they are leaves.
func (b Branch) Branches() iter.Seq[Branch] {
	return func(yield func(Branch) bool) {
		for _, child := range b.node.children[:b.node.count] {
			if child.leaf() || !yield(Branch{child}) {
				return
			}
		}
	}
}

// Entries yields the entries of b's children, if they are leaves. In an R+ tree,
// an entry may come more than once, and reach past the branch's box.
func (b Branch) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		leaves := b.node.children[:b.node.count]
		for k, leaf := range leaves {
			prefetch(leaves[min(k+2, len(leaves)-1)])
			for ; leaf != nil && leaf.leaf(); leaf = leaf.overflow {
				for i := range leaf.len() {
					if !yield(leaf.entry(i)) {
						return
					}
				}
			}
		}
	}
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
