// Package searchtest holds a structure against brute force, through seeded inserts and deletes.
package searchtest

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Subject is a kind of structure.
type Subject[T any] struct {
	Load func(m *halt.Meter, items []search.Item[T]) search.Structure[T]
	// Walk checks the invariants, and returns the ids that are stored.
	Walk func(search.Structure[T]) ([]uint32, error)
}

// Space is where objects come from. Its Distance shares no code with the structures.
type Space[T any] struct {
	Draw     func(*rand.Rand) T
	Distance func(a, b T) float64
}

// Run loads some objects, grows them to about size, deletes them all, and grows them again.
func Run[T any](t *testing.T, subject Subject[T], space Space[T], size int) {
	t.Helper()
	for _, loaded := range []int{0, size / 2} {
		r := &run[T]{t: t, subject: subject, space: space, rng: rand.New(rand.NewPCG(1, uint64(loaded)))}
		for range loaded {
			r.items = append(r.items, r.fresh())
		}
		r.structure = subject.Load(&r.meter, slices.Clone(r.items))
		r.compare()
		for _, goal := range []int{size, size / 3, size / 2, 0, size / 10} {
			// The clone is changed, and the original must stay as it was.
			original := *r
			r.structure = r.structure.Clone()
			r.items = slices.Clone(r.items)
			r.editUntil(goal)
			r.compare()
			original.compare()
		}
	}
}

type run[T any] struct {
	t         *testing.T
	subject   Subject[T]
	space     Space[T]
	rng       *rand.Rand
	meter     halt.Meter
	structure search.Structure[T]
	items     []search.Item[T]
	lastID    uint32
}

// fresh repeats an earlier object now and then.
func (r *run[T]) fresh() search.Item[T] {
	r.lastID += 1 + r.rng.Uint32N(3)
	if len(r.items) > 0 && r.rng.IntN(8) == 0 {
		return search.Item[T]{ID: r.lastID, Object: r.items[r.rng.IntN(len(r.items))].Object}
	}
	return search.Item[T]{ID: r.lastID, Object: r.space.Draw(r.rng)}
}

func (r *run[T]) editUntil(goal int) {
	for len(r.items) != goal {
		grow := len(r.items) < goal
		if r.rng.IntN(6) == 0 {
			grow = !grow
		}
		if grow || len(r.items) == 0 {
			item := r.fresh()
			r.items = append(r.items, item)
			r.structure.Insert(&r.meter, item)
			continue
		}
		i := r.rng.IntN(len(r.items))
		item := r.items[i]
		r.items = slices.Delete(r.items, i, i+1)
		if !r.structure.Delete(&r.meter, item) {
			r.t.Fatalf("id %d was not found to delete", item.ID)
		}
		if i%16 == 0 && r.structure.Delete(&r.meter, item) {
			r.t.Fatalf("id %d was deleted twice", item.ID)
		}
	}
}

func (r *run[T]) compare() {
	stored, err := r.subject.Walk(r.structure)
	if err != nil {
		r.t.Fatalf("with %d objects: %v", len(r.items), err)
	}
	var ids []uint32
	for _, item := range r.items {
		ids = append(ids, item.ID)
	}
	slices.Sort(stored)
	if !slices.Equal(stored, ids) {
		r.t.Fatalf("%d ids are stored, which are not the %d that should be", len(stored), len(ids))
	}
	for n := range 8 {
		like := r.space.Draw(r.rng)
		if n%2 == 0 && len(r.items) > 0 {
			like = r.items[r.rng.IntN(len(r.items))].Object
		}
		r.compareSearches(like)
	}
}

func (r *run[T]) compareSearches(like T) {
	var all []search.Match
	for _, item := range r.items {
		all = append(all, search.Match{ID: item.ID, Distance: r.space.Distance(like, item.Object)})
	}
	truth := map[uint32]float64{}
	for _, m := range all {
		truth[m.ID] = m.Distance
	}
	slices.SortFunc(all, func(a, b search.Match) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.ID, b.ID))
	})
	radius := 0.0
	if len(all) > 0 {
		radius = all[r.rng.IntN(min(len(all), 40))].Distance
	}
	// Brute force's own distances decide, so that ties are exact. The bounds allow only for rounding.
	exact := &search.Refinement{Distance: func(id uint32) float64 { return truth[id] }, AtLeast: 1, AtMost: 1 + 1e-12}
	far := math.Inf(1)
	for _, terms := range []search.Terms{
		{K: 1, Within: far},
		{K: 10, Within: far},
		{K: 7, Within: far, Accept: func(id uint32) bool { return id%11 == 0 }},
		{K: 5, Within: radius},
		{K: len(all) + 1, Within: far},
		{Within: radius},
		{Within: 0},
	} {
		terms.Refine = exact
		want := slices.DeleteFunc(slices.Clone(all), func(m search.Match) bool {
			return m.Distance > terms.Within || terms.Accept != nil && !terms.Accept(m.ID)
		})
		if terms.K > 0 {
			want = want[:min(terms.K, len(want))]
		}
		if got := r.search(like, terms); !slices.Equal(got, want) {
			r.t.Fatalf("of %d, k %d within %v:\n got %.5v\nwant %.5v", len(all), terms.K, terms.Within,
				got[:min(len(got), 12)], want[:min(len(want), 12)])
		}
	}
	for i, m := range r.search(like, search.Terms{K: 10, Within: far}) {
		if math.Abs(m.Distance-all[i].Distance) > 1e-12*m.Distance {
			r.t.Fatalf("match %d is at %v, not %v", i, m.Distance, all[i].Distance)
		}
	}
}

func (r *run[T]) search(like T, terms search.Terms) []search.Match {
	c := search.NewCollector(context.Background(), terms)
	r.structure.Search(like, c)
	return c.Matches()
}
