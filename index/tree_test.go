package index

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

// layouts make the i-th box of a data set within about 0..1000.
var layouts = map[string]func(rng *rand.Rand, i int) Box{
	"boxes":  func(rng *rand.Rand, _ int) Box { return randomBox(rng, 30, 30) },
	"points": func(rng *rand.Rand, _ int) Box { return randomBox(rng, 0, 0) },
	"slivers": func(rng *rand.Rand, i int) Box {
		if i%2 == 0 {
			return randomBox(rng, 600, 0)
		}
		return randomBox(rng, 0.01, 600)
	},
	"duplicates": func(rng *rand.Rand, _ int) Box {
		x, y := float32(rng.IntN(3))*300, float32(rng.IntN(3))*300
		return Box{x, y, x + 300, y + 300}
	},
	"nested": func(_ *rand.Rand, i int) Box {
		r := float32(i) / 8
		return Box{500 - r, 500 - r, 500 + r, 500 + r}
	},
	"sorted":   func(_ *rand.Rand, i int) Box { return Box{float32(i) / 4, 7, float32(i+1) / 4, 7} },
	"diagonal": func(_ *rand.Rand, i int) Box { return Enclose(float64(i)/3, float64(i)/3, float64(i)/3, float64(i)/3) },
	"piles": func(rng *rand.Rand, _ int) Box {
		x := float32(math.Pow(1e-4, float64(rng.IntN(12)))) * 1000
		return Box{x, 0, x, 0}
	},
	"spiral": func(_ *rand.Rand, i int) Box {
		sin, cos := math.Sincos(float64(i))
		r := math.Pow(1.02, float64(i-1500))
		return Enclose(r*cos, r*sin, r*cos, r*sin)
	},
	"mixed": func(rng *rand.Rand, i int) Box {
		if i > 1200 && i%4 == 0 {
			return randomBox(rng, 900, 900)
		}
		return randomBox(rng, 3, 3)
	},
}

func randomBox(rng *rand.Rand, width, height float64) Box {
	x, y := rng.Float64()*1000, rng.Float64()*1000
	w, h := rng.Float64()*width/2, rng.Float64()*height/2
	return Enclose(x-w, y-h, x+w, y+h)
}

func makeEntries(layout string, n int, seed uint64) []Entry {
	rng := rand.New(rand.NewPCG(seed, 0))
	entries := make([]Entry, n)
	for i := range entries {
		entries[i] = Entry{layouts[layout](rng, i), uint64(i)}
	}
	return entries
}

func variants() []Options {
	all := []Options{
		{Siblings: 1, Domain: Box{0, 0, 1000, 1000}},
		{Kind: UB, Domain: Box{200, 200, 600, 600}, Siblings: 1},
		{Kind: Grid, Domain: Box{200, 200, 600, 600}, Siblings: 1},
		{Siblings: 4, Domain: Box{200, 200, 600, 600}},
	}
	for _, kind := range Kinds() {
		all = append(all, Options{Kind: kind})
	}
	return all
}

func load(t testing.TB, entries []Entry, options Options) *Tree {
	t.Helper()
	tree, err := Load(entries, options)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func insertAll(t testing.TB, entries []Entry, options Options) *Tree {
	tree := load(t, nil, options)
	for _, e := range entries {
		tree.Insert(e)
	}
	return tree
}

func byID(a, b Entry) int { return cmp.Compare(a.ID, b.ID) }

func scan(entries []Entry, window Box) []Entry {
	hits := slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !e.Box.Intersects(window) })
	slices.SortFunc(hits, byID)
	return hits
}

// rank returns the entries nearest first, and equal distances by id.
func rank(entries []Entry, distance func(Entry) float64) []Entry {
	return slices.SortedFunc(slices.Values(entries), func(a, b Entry) int {
		return cmp.Or(cmp.Compare(distance(a), distance(b)), byID(a, b))
	})
}

// toCentre stands for a caller's exact distance: it is at least MINDIST, and often more.
func toCentre(x, y float64) func(Entry) float64 {
	return func(e Entry) float64 {
		cx, cy := e.Box.centre()
		return max((cx-x)*(cx-x)+(cy-y)*(cy-y), e.Box.minDist(x, y))
	}
}

func checkQueries(t testing.TB, rng *rand.Rand, tree *Tree, want []Entry) {
	t.Helper()
	for _, window := range []Box{everywhere, randomBox(rng, 0, 0), randomBox(rng, 300, 300), {300, 7, 300, 300}} {
		if got := slices.SortedFunc(tree.Search(window), byID); !slices.Equal(got, scan(want, window)) {
			t.Fatalf("window %v finds %d entries, want %d", window, len(got), len(scan(want, window)))
		}
	}
	x, y := rng.Float64()*1200-100, rng.Float64()*1200-100
	metric := SquaredDistance(x, y)
	metric.Exact = toCentre(x, y)
	ranked := rank(want, metric.Exact)
	var got []Entry
	for e := range tree.Nearest(metric) {
		got = append(got, e)
	}
	if !slices.Equal(got, ranked) {
		t.Fatalf("nearest to %v,%v differs from a linear scan", x, y)
	}
	ranked = rank(want, func(e Entry) float64 { return e.Box.minDist(x, y) })
	for _, k := range []int{1, 2, 40} {
		if !slices.Equal(tree.NearestDepthFirst(x, y, k), ranked[:min(k, len(ranked))]) {
			t.Fatalf("the %d nearest to %v,%v, depth first, differ from a linear scan", k, x, y)
		}
	}
}

func TestRandomEditsAgreeWithLinearScan(t *testing.T) {
	for _, options := range variants() {
		for layout := range layouts {
			t.Run(fmt.Sprint(options.Kind, options.Siblings, "/", layout), func(t *testing.T) {
				t.Parallel()
				rng := rand.New(rand.NewPCG(7, 7))
				pending := makeEntries(layout, 2600, 1)
				packed := 300 * (len(layout) % 2) // Half the layouts start from a packed tree.
				live := slices.Clone(pending[:packed])
				tree := load(t, live, options)
				pending = pending[packed:]
				for step := 1; len(pending)+len(live) > 0; step++ {
					if len(pending) > 0 && (len(live) == 0 || rng.IntN(5) > 0) {
						tree.Insert(pending[0])
						live = append(live, pending[0])
						pending = pending[1:]
					} else {
						i := rng.IntN(len(live))
						deleted := tree.Delete(live[i])
						deletedAgain := tree.Delete(live[i])
						if !deleted || deletedAgain {
							t.Fatalf("step %d: %v was not deleted exactly once", step, live[i])
						}
						live = slices.Delete(live, i, i+1)
					}
					if step%401 == 0 || len(live) < 3 {
						checkInvariants(t, tree, live)
						checkQueries(t, rng, tree, live)
					}
				}
			})
		}
	}
}

func TestPackingAtEverySmallSize(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	sizes := []int{1023, 1024, 1025, 1057, 2100}
	for n := range 100 {
		sizes = append(sizes, n)
	}
	for _, options := range variants() {
		for _, n := range sizes {
			entries := makeEntries("boxes", n, uint64(n))
			tree := load(t, entries, options)
			checkInvariants(t, tree, entries)
			checkQueries(t, rng, tree, entries)
		}
	}
}

func TestEveryKindJoinsWithEveryKind(t *testing.T) {
	for _, sides := range [][2]string{{"boxes", "slivers"}, {"points", "duplicates"}, {"nested", "mixed"}} {
		left, right := makeEntries(sides[0], 1300, 1), makeEntries(sides[1], 150, 2)
		var want []uint64
		for _, a := range left {
			for _, b := range scan(right, a.Box) {
				want = append(want, a.ID<<32|b.ID)
			}
		}
		for _, leftKind := range Kinds() {
			a := insertAll(t, left, Options{Kind: leftKind})
			for _, rightKind := range Kinds() {
				b := load(t, right, Options{Kind: rightKind})
				var got, swapped []uint64
				for l, r := range Join(a, b) {
					got = append(got, l.ID<<32|r.ID)
				}
				for r, l := range Join(b, a) {
					swapped = append(swapped, l.ID<<32|r.ID)
				}
				slices.Sort(got)
				slices.Sort(swapped)
				if !slices.Equal(got, want) || !slices.Equal(swapped, want) {
					t.Errorf("%v, %s × %s: %d and %d pairs, want %d",
						sides, leftKind, rightKind, len(got), len(swapped), len(want))
				}
			}
		}
	}
}

func TestSnapshotsStayUnchanged(t *testing.T) {
	for _, kind := range Kinds() {
		entries := makeEntries("mixed", 2000, 3)
		tree := load(t, entries[:500], Options{Kind: kind})
		var readers sync.WaitGroup
		for i := 500; i < len(entries); i++ {
			if i%250 == 0 {
				snapshot := tree.Snapshot()
				want := entries[(i-500)/2 : i]
				readers.Go(func() {
					for range 10 {
						all := snapshot.Survey(everywhere, func(Box, Branch) bool { return true })
						if !slices.Equal(slices.SortedFunc(all, byID), want) {
							t.Errorf("%s: the snapshot taken at %d changed", kind, i)
						}
					}
				})
			}
			tree.Insert(entries[i])
			if i%2 == 1 {
				tree.Delete(entries[(i-500)/2])
			}
		}
		readers.Wait()
	}
}

func TestWhatIsDerivedFollowsChanges(t *testing.T) {
	computed := 0
	var list func(b Branch) *[]Entry
	list = func(b Branch) *[]Entry {
		computed++
		entries := slices.Collect(b.Entries())
		for branch := range b.Branches() {
			entries = append(entries, *Derive(branch, list)...)
		}
		return &entries
	}
	for _, kind := range Kinds() {
		entries := makeEntries("boxes", 40_000, 4)
		tree := load(t, entries, Options{Kind: kind})
		for round := range 4 {
			var got []Entry
			computed = 0
			collect := func(_ Box, b Branch) bool {
				got = append(got, *Derive(b, list)...)
				return false
			}
			for e := range tree.Survey(everywhere, collect) {
				if kind != KD && kind != Quadtree {
					t.Fatal("an entry of a skipped node was yielded")
				}
				got = append(got, e)
			}
			slices.SortFunc(got, byID)
			got = slices.Compact(got)
			tooMuchWork := round > 0 && computed > 12
			if !slices.Equal(got, entries[round:]) || tooMuchWork {
				t.Fatalf("%s, round %d: %d entries, from %d branches computed anew", kind, round, len(got), computed)
			}
			if round == 1 {
				tree.Snapshot() // From here, a change copies nodes.
			}
			tree.Delete(entries[round])
		}
	}
}

func TestSearchDoesNotAllocate(t *testing.T) {
	for _, kind := range Kinds() {
		tree := load(t, makeEntries("boxes", 3000, 5), Options{Kind: kind})
		found := 0
		allocations := testing.AllocsPerRun(10, func() {
			for range tree.Search(Box{100, 100, 400, 400}) {
				found++
			}
		})
		if allocations != 0 || found == 0 {
			t.Errorf("%s: %v allocations, %d found", kind, allocations, found)
		}
	}
}

func TestEncloseRoundsOutwardAndNoFurther(t *testing.T) {
	for _, v := range []float64{0, 0.1, -0.1, 1, 179.99999999, -1e-50, math.MaxFloat32} {
		b := Enclose(v, v, v, v)
		if float64(b.MinX) > v || float64(b.MaxY) < v || b.MaxX > after(b.MinX) {
			t.Errorf("%v is enclosed by %v", v, b)
		}
	}
}
