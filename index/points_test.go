package index

import (
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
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

func pointAt(x, y float64) Box { return Enclose(x, y, x, y) }

// hardLayouts are what breaks a plain form of some kind.
var hardLayouts = map[string]func(rng *rand.Rand, i int) Box{
	"identical": func(*rand.Rand, int) Box { return Box{5, 5, 5, 5} },
	"sorted":    func(_ *rand.Rand, i int) Box { return pointAt(float64(i/300), float64(i%300)) },
	"diagonal":  func(_ *rand.Rand, i int) Box { return pointAt(float64(i)/128, float64(i)/128) },
	"wavering": func(rng *rand.Rand, i int) Box {
		return pointAt(float64(i)/128+rng.Float64()/64, float64(i)/128)
	},
	"world": func(rng *rand.Rand, i int) Box {
		if i == 100 {
			return Box{0, 0, 1000, 1000}
		}
		return randomBox(rng, 0, 0)
	},
}

func hardEntries(layout string, count int) []Entry {
	rng := rand.New(rand.NewPCG(1, 6))
	entries := make([]Entry, count)
	for i := range entries {
		entries[i] = Entry{hardLayouts[layout](rng, i), uint64(i)}
	}
	return entries
}

// BenchmarkHardInput has the times.
func TestHardInputKeepsTreesSmallAndShallow(t *testing.T) {
	const count = 100_000
	for layout := range hardLayouts {
		entries := hardEntries(layout, count)
		for _, kind := range []Kind{Exhaustive, UB, KDB, KD, Quadtree, Grid} {
			t.Run(layout+"/"+string(kind), func(t *testing.T) {
				t.Parallel()
				tree := insertAll(t, entries, Options{Kind: kind, Domain: Box{0, 0, 1000, 1000}})
				checkInvariants(t, tree, entries)
				visits := 0
				window := entries[count/2].Box
				got := slices.SortedFunc(tree.CountVisits(&visits).Search(window), byID)
				if !slices.Equal(got, scan(entries, window)) || visits > 64+len(got)/4 {
					t.Errorf("%d entries are found in %d pages", len(got), visits)
				}
				if s := tree.Stats(); s.Bytes > 160*count || s.Height > 20 {
					t.Errorf("%+v", s)
				}
			})
		}
	}
}

// BenchmarkHardInput reports how much longer an insert takes among 100,000 entries than among 10,000.
func BenchmarkHardInput(b *testing.B) {
	for _, layout := range slices.Sorted(maps.Keys(hardLayouts)) {
		entries := hardEntries(layout, 100_000)
		for _, kind := range Kinds() {
			b.Run(layout+"/"+string(kind), func(b *testing.B) {
				options := Options{Kind: kind, Domain: Box{0, 0, 1000, 1000}}
				var small time.Duration
				var tree *Tree
				for b.Loop() {
					start := time.Now()
					for range 10 {
						insertAll(b, entries[:len(entries)/10], options)
					}
					small += time.Since(start)
					tree = insertAll(b, entries, options)
				}
				large := b.Elapsed() - small
				b.ReportMetric(float64(large)/float64(b.N*len(entries)), "ns/op")
				b.ReportMetric(float64(large)/float64(small), "growth")
				b.ReportMetric(float64(tree.Stats().Bytes)/float64(len(entries)), "B/entry")
			})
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
