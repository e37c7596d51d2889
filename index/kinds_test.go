package index

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRPlusPointQueriesFollowOnePath(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	entries := makeEntries("boxes", 3000, 1)
	options := Options{Kind: RPlus}
	for _, tree := range []*Tree{load(t, entries, options), insertAll(t, entries, options)} {
		stats := tree.Stats()
		if stats.Overlap != 0 || stats.Duplication <= 1 || stats.Height < 3 {
			t.Errorf("%+v", stats)
		}
		for range 500 {
			box := entries[rng.IntN(len(entries))].Box
			corner := Box{box.MinX, box.MaxY, box.MinX, box.MaxY}
			visits := 0
			found := slices.Collect(tree.CountVisits(&visits).Search(corner))
			if len(found) == 0 || visits != stats.Height {
				t.Fatalf("%d found in %d visits; the height is %d", len(found), visits, stats.Height)
			}
		}
	}
}

func TestRPlusStaysSmallUnderPilesOfBoxes(t *testing.T) {
	entries := makeEntries("points", 4000, 1)
	for i := range 6000 {
		inset := float32(i%2*i) / 20 // Half are identical, half nested, and all cover many points.
		entries = append(entries, Entry{Box{inset, inset, 1000 - inset, 1000 - inset}, uint64(len(entries))})
	}
	packed := load(t, entries, Options{Kind: RPlus})
	inserted := insertAll(t, entries, Options{Kind: RPlus})
	checkInvariants(t, inserted, entries)
	checkQueries(t, rand.New(rand.NewPCG(1, 1)), inserted, entries)
	if a, b := packed.Stats().Duplication, inserted.Stats().Duplication; a > packedCopies || b > maxCopies {
		t.Errorf("%v copies an entry when packed, and %v when inserted", a, b)
	}
}

func TestRPlusSplitsDownward(t *testing.T) {
	entries := makeEntries("boxes", 3000, 2)
	tree := load(t, entries, Options{Kind: RPlus})
	edit := rplusEdit{tree: tree, copies: tree.strategy.(rplus).copies}
	c := cut{axisX, 333}
	low, high := edit.divide([]piece{{tree.root, everywhere}}, c)
	tree.root = tree.innerPiece(append(low, high...), everywhere).node
	tree.strategy = rplus{copies: edit.copies, peak: len(entries)}
	checkInvariants(t, tree, entries)
}

func TestHilbertFillRisesWithSiblings(t *testing.T) {
	entries := makeEntries("boxes", 20000, 1)
	last := 0.6
	for s := 1; s <= 4; s++ {
		fill := insertAll(t, entries, Options{Siblings: s, Domain: Box{0, 0, 1000, 1000}}).Stats().Fill
		if fill <= last {
			t.Errorf("%d-to-%d splits fill %.2f, no more than %.2f", s, s+1, fill, last)
		}
		last = fill
	}
}

func TestRStarReadsFewerNodesThanItsForebears(t *testing.T) {
	entries := makeEntries("boxes", 10000, 1)
	visits := map[Kind]int{}
	for _, kind := range []Kind{RStar, Quadratic, Linear, Greene} {
		n := 0
		tree := insertAll(t, entries, Options{Kind: kind}).CountVisits(&n)
		for _, e := range entries[:500] {
			_ = slices.Collect(tree.Search(e.Box))
		}
		visits[kind] = n
		if kind != RStar && n <= visits[RStar] {
			t.Errorf("visits: %v", visits)
		}
	}
}

// Each split gets two clusters, far apart on y, of sizes that every kind allows.
func TestSplitsPartObviousClusters(t *testing.T) {
	splits := map[string]func([]slot, int) int{
		"rstar":     rstarSplit,
		"quadratic": quadraticSplit,
		"linear":    linearSplit,
		"greene":    greeneSplit,
	}
	for name, split := range splits {
		var entries []slot
		for i := range fanout + 1 {
			x, y := float32(i%5), float32(i%2*100+i%3)
			entries = append(entries, slot{box: Box{x, y, x + 2, y + 1}})
		}
		at := split(entries, 13)
		if one, other := boundsOf(entries[:at]), boundsOf(entries[at:]); one.height() > 3 || other.height() > 3 {
			t.Errorf("%s gives %v and %v", name, one, other)
		}
	}
}

func TestLevelsAccountForEveryNode(t *testing.T) {
	tree := load(t, makeEntries("boxes", 2048, 1), Options{})
	for depth, want := range [][2]int{{1, 2}, {2, 64}, {64, 2048}, {0, 0}} {
		var got [2]int
		for _, entries := range tree.Level(depth) {
			got[0]++
			got[1] += entries
		}
		if got != want {
			t.Errorf("depth %d has %v nodes and entries, want %v", depth, got, want)
		}
	}
	if s := tree.Stats(); s.Nodes != 67 || s.Leaves != 64 || s.Height != 3 || s.Fill != 2114.0/(67*32) {
		t.Errorf("%+v", s)
	}
}
