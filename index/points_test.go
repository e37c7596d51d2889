package index

import (
	"math"
	"math/bits"
	"slices"
	"testing"
)

func TestTheExhaustiveSplitIsTheBestOfAll(t *testing.T) {
	sum := func(entries []slot, at int) float64 {
		return boundsOf(entries[:at]).area() + boundsOf(entries[at:]).area()
	}
	improved := 0
	for layout := range layouts {
		for seed := range uint64(10) {
			var entries []slot
			for _, e := range makeEntries(layout, fanout+1, seed) {
				entries = append(entries, e.slot())
			}
			quadratic := sum(entries, quadraticSplit(entries, 13))
			at := exhaustiveSplit(entries, 13)
			if got := sum(entries, at); got > quadratic || min(at, len(entries)-at) < 13 {
				t.Fatalf("%s: %d entries and an area of %v, where the quadratic split has %v", layout, at, got, quadratic)
			} else if got < quadratic {
				improved++
			}

			few := entries[6:19]
			least := math.Inf(1)
			for first := range uint(1) << len(few) {
				if size := bits.OnesCount(first); size >= 5 && size <= 8 {
					boxes := [2]Box{nowhere, nowhere}
					for i, s := range few {
						boxes[first>>i&1] = boxes[first>>i&1].union(s.box)
					}
					least = min(least, boxes[0].area()+boxes[1].area())
				}
			}
			if got := sum(few, exhaustiveSplit(few, 5)); got != least {
				t.Fatalf("%s: an area of %v, where the least is %v", layout, got, least)
			}
		}
	}
	if improved < 20 {
		t.Errorf("it beat the quadratic split only %d times", improved)
	}
}

func TestBigMinEqualsBruteForce(t *testing.T) {
	if next, _ := (zWindow{interleave(2, 2), interleave(3, 6)}).bigMin(19); next != 24 {
		t.Errorf("BIGMIN(19) is %d", next)
	}
	const side = 16
	for corners := range uint64(side * side * side * side) {
		x0, y0, x1, y1 := corners%side, corners/side%side, corners/side/side%side, corners/side/side/side
		if x0 > x1 || y0 > y1 {
			continue
		}
		var inside [side * side]bool
		for x := x0; x <= x1; x++ {
			for y := y0; y <= y1; y++ {
				inside[interleave(x, y)] = true
			}
		}
		w := zWindow{interleave(x0, y0), interleave(x1, y1)}
		want := -1
		for z := side*side - 1; z >= 0; z-- {
			if inside[z] {
				want = z
			}
			if next, found := w.bigMin(uint64(z)); found != (want >= 0) || found && int(next) != want {
				t.Fatalf("in %v, BIGMIN(%d) is %d, %v; want %d", w, z, next, found, want)
			}
		}
	}
}

// With covers that rule nothing out, only the keys or the scales can spare a page.
func TestWindowsUseBigMinAndTheScales(t *testing.T) {
	var blur func(n *node)
	blur = func(n *node) {
		for i := 0; !n.leaf() && i < n.len(); i++ {
			n.boxes[i] = everywhere
			blur(n.children[i])
		}
	}
	entries := makeEntries("points", 20_000, 1)
	window := Box{480, 480, 520, 520} // Its corners are half the curve apart.
	for _, kind := range []Kind{UB, Grid} {
		tree := load(t, entries, Options{Kind: kind, Domain: Box{0, 0, 1000, 1000}})
		blur(tree.root)
		visits := 0
		got := slices.SortedFunc(tree.CountVisits(&visits).Search(window), byID)
		if !slices.Equal(got, scan(entries, window)) || visits > 25 {
			t.Errorf("%s finds %d entries in %d pages", kind, len(got), visits)
		}
	}
}

func TestKDBSplitsDownward(t *testing.T) {
	entries := makeEntries("boxes", 3000, 2)
	tree := load(t, entries, Options{Kind: KDB})
	leaves := tree.Stats().Leaves
	low, high := kdbTree{}.divide(tree, piece{tree.root, everywhere}, cut{axisX, 333})
	tree.root = tree.innerPiece([]piece{low, high}, everywhere).node
	checkInvariants(t, tree, entries)
	if tree.Stats().Leaves <= leaves {
		t.Error("the cut crossed no leaf")
	}
}

func TestDeletesGiveBackPagesAndCuts(t *testing.T) {
	entries := makeEntries("points", 6000, 3)
	for _, kind := range []Kind{UB, KDB, KD, Quadtree, Grid} {
		tree := insertAll(t, entries, Options{Kind: kind, Domain: Box{0, 0, 1000, 1000}})
		leaves, cells := tree.Stats().Leaves, tree.Figures()["cells"]
		kept := slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return e.Box.MinX < 600 && tree.Delete(e) })
		checkInvariants(t, tree, kept)
		if now := tree.Stats().Leaves; now > leaves*2/3 || kind == Grid && tree.Figures()["cells"] >= cells {
			t.Errorf("%s: %d leaves of %d are left, with %v", kind, now, leaves, tree.Figures())
		}
	}
}

func TestCellsTileTheData(t *testing.T) {
	entries := makeEntries("points", 5000, 4)
	for _, kind := range []Kind{UB, KDB, KD, Quadtree, Grid} {
		tree := insertAll(t, entries, Options{Kind: kind})
		bounds, _ := tree.Bounds()
		height := tree.Stats().Height
		for depth := range height {
			area, count := 0.0, 0
			for cell := range tree.Cells(depth) {
				count += cell.Entries
				for _, box := range cell.Boxes {
					area += box.overlap(bounds)
					if kind == Quadtree && box.width() != box.height() {
						t.Fatalf("%v is no square", box)
					}
				}
			}
			if kind == Grid && depth == 0 {
				area /= 2 // Both the columns and the rows do.
			}
			if math.Abs(area/bounds.area()-1) > 1e-3 || depth == height-1 && count != len(entries) {
				t.Errorf("%s at %d: cells with %d entries cover %v of the data", kind, depth, count, area/bounds.area())
			}
		}
		for range tree.Cells(height) {
			t.Fatalf("%s has cells below its leaves", kind)
		}
	}
}
