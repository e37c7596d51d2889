package index

import (
	"slices"
	"testing"
)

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
		checkBalanced(t, tree.root, tree.root, hilbertMinFill)
		checkHilbertOrder(t, s, tree.root, new(uint64))
	case *guttman:
		checkBalanced(t, tree.root, tree.root, s.minFill)
	case rplus:
		copies := checkRegions(t, tree.root, everywhere, want)
		if copies != s.copies || copies > maxCopies*len(want) {
			t.Fatalf("%d copies of %d entries are counted as %d", copies, len(want), s.copies)
		}
	case *ubTree:
		checkBalanced(t, tree.root, tree.root, bplusMinFill)
		checkUB(t, s, tree.root)
	case kdTree:
		checkKD(t, tree.root, axisX)
	case quadtree:
		checkQuadtree(t, s, tree.root, s.root)
	case kdbTree:
		checkKDB(t, tree.root, everywhere)
	case gridFile:
		checkGrid(t, tree, &s)
	default:
		t.Fatalf("%s has no walker", tree.kind)
	}
}

func checkBalanced(t testing.TB, n, root *node, minFill int) {
	underfull := n != root && n.len() < minFill
	if underfull || n.overflow != nil {
		t.Fatalf("a node of level %d has %d entries, overflow %v", n.level, n.count, n.overflow != nil)
	}
	if n.leaf() {
		return
	}
	for i, child := range n.children[:n.count] {
		if child.level != n.level-1 || n.boxes[i] != child.bounds() {
			t.Fatalf("a child of level %d under level %d has box %v, want %v",
				child.level, n.level, n.boxes[i], child.bounds())
		}
		checkBalanced(t, child, root, minFill)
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
		checkHilbertOrder(t, h, n.children[i], last)
		if n.keys[i] != *last {
			t.Fatalf("the largest Hilbert value is recorded as %d, want %d", n.keys[i], *last)
		}
	}
}

// checkRegions wants every leaf of an R+ tree to hold exactly the entries that
// cross its region, and returns how many that is in all.
func checkRegions(t testing.TB, n *node, region Box, want []Entry) (copies int) {
	want = scan(want, region)
	if n.leaf() {
		if got := n.appendEntries(nil); !slices.Equal(scan(got, everywhere), want) {
			t.Fatalf("the leaf for %v has %d entries, want %d", region, len(got), len(want))
		}
		return len(want)
	}
	for i, child := range n.children[:n.count] {
		wantBox := child.bounds().clip(n.regions[i])
		if child.level != n.level-1 || !region.Covers(n.regions[i]) || n.boxes[i] != wantBox {
			t.Fatalf("a child has region %v and box %v within %v", n.regions[i], n.boxes[i], region)
		}
		if slices.ContainsFunc(n.regions[:i], n.regions[i].Intersects) {
			t.Fatalf("region %v overlaps a sibling", n.regions[i])
		}
		copies += checkRegions(t, child, n.regions[i], want)
	}
	return copies
}
