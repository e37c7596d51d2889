package index

import "testing"

// checkInvariants walks the whole tree and fails on any broken rule of its kind.
func checkInvariants(t testing.TB, tree *Tree, want []Entry) {
	t.Helper()
	if tree.Len() != len(want) {
		t.Fatalf("Len is %d, want %d", tree.Len(), len(want))
	}
	if !tree.root.leaf() && tree.root.count < 2 {
		t.Fatal("the root has a single child")
	}
	switch s := tree.strategy.(type) {
	case *hilbertStrategy:
		checkBalanced(t, tree.root, 0, hilbertMinFill)
		checkHilbertOrder(t, s, tree.root, new(uint64))
	}
}

func checkBalanced(t testing.TB, n *node, least, leastBelow int) {
	if n.len() < least || n.overflow != nil {
		t.Fatalf("a node of level %d has %d entries, overflow %v", n.level, n.count, n.overflow != nil)
	}
	if n.leaf() {
		return
	}
	for i, child := range n.children[:n.count] {
		if child.level != n.level-1 || n.boxes[i] != child.bounds() {
			t.Fatalf("a child of level %d under level %d has box %v, want %v", child.level, n.level, n.boxes[i], child.bounds())
		}
		checkBalanced(t, child, leastBelow, leastBelow)
	}
}

func checkHilbertOrder(t testing.TB, h *hilbertStrategy, n *node, last *uint64) {
	for i := range n.len() {
		if n.leaf() {
			value := h.value(n.boxes[i])
			if value < *last {
				t.Fatalf("Hilbert value %d follows %d", value, *last)
			}
			*last = value
			continue
		}
		if checkHilbertOrder(t, h, n.children[i], last); n.keys[i] != *last {
			t.Fatalf("the largest Hilbert value is recorded as %d, want %d", n.keys[i], *last)
		}
	}
}
