package similar_test

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"plat/index/similar"
	"plat/internal/halt/halttest"
)

type (
	vectorItem  = similar.Item[[]float32]
	vectorQuery = similar.Query[[]float32]
	vectorIndex = similar.Index[[]float32]
)

// clustered draws vectors about some centres in the unit cube.
func clustered(count, dimensions, clusters int, spread float64) []vectorItem {
	rng := rand.New(rand.NewPCG(1, 2))
	centres := uniform(clusters, dimensions)
	items := make([]vectorItem, count)
	for i := range items {
		v := slices.Clone(centres[rng.IntN(clusters)].Object)
		for k := range v {
			v[k] += float32(spread * rng.NormFloat64())
		}
		items[i] = vectorItem{ID: uint32(i), Object: v}
	}
	return items
}

func uniform(count, dimensions int) []vectorItem {
	rng := rand.New(rand.NewPCG(3, 4))
	values := make([]float32, count*dimensions)
	for i := range values {
		values[i] = rng.Float32()
	}
	items := make([]vectorItem, count)
	for i := range items {
		items[i] = vectorItem{ID: uint32(i), Object: values[i*dimensions:][:dimensions]}
	}
	return items
}

func load(tb testing.TB, kind similar.Kind, items []vectorItem) *vectorIndex {
	tb.Helper()
	x, err := similar.LoadVectors(tb.Context(), kind, len(items[0].Object), items)
	if err != nil {
		tb.Fatal(err)
	}
	return x
}

func find[T any](tb testing.TB, x *similar.Index[T], q similar.Query[T]) ([]similar.Match, similar.Work) {
	matches, work, err := x.Search(tb.Context(), q)
	if err != nil {
		tb.Error(err)
	}
	return matches, work
}

// weighted is the Euclidean distance with the first axis stretched.
func weighted(a, b []float32, stretch float64) float64 {
	sum := 0.0
	for k := range a {
		d := float64(a[k]) - float64(b[k])
		if k == 0 {
			d *= stretch
		}
		sum += d * d
	}
	return math.Sqrt(sum)
}

// bruteForce answers a query by a distance, whatever the query's own.
func bruteForce[T any](objects map[uint32]T, q similar.Query[T], distance func(id uint32) float64) []similar.Match {
	var all []similar.Match
	for id := range objects {
		d := distance(id)
		if (q.Accept == nil || q.Accept(id)) && (q.MaxDistance == nil || d <= *q.MaxDistance) {
			all = append(all, similar.Match{ID: id, Distance: d})
		}
	}
	slices.SortFunc(all, func(a, b similar.Match) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.ID, b.ID))
	})
	if q.K > 0 {
		all = all[:min(q.K, len(all))]
	}
	return all
}

func expectMatches(t *testing.T, name string, got, want []similar.Match) {
	t.Helper()
	same := func(a, b similar.Match) bool { return a.ID == b.ID && math.Abs(a.Distance-b.Distance) < 1e-12 }
	if !slices.EqualFunc(got, want, same) {
		t.Errorf("%s: %d matches for %d\n got %.6v\nwant %.6v", name, len(got), len(want),
			got[:min(len(got), 12)], want[:min(len(want), 12)])
	}
}

func checkVectors(t *testing.T, x *vectorIndex, vectors map[uint32][]float32, like []float32) {
	t.Helper()
	if x.Len() != len(vectors) {
		t.Errorf("the length is %d, not %d", x.Len(), len(vectors))
	}
	stretched := func(stretch float64) func(uint32) float64 {
		return func(id uint32) float64 { return weighted(like, vectors[id], stretch) }
	}
	jittered := func(id uint32) float64 { return weighted(like, vectors[id], 1) + 0.03*math.Sin(float64(id)) + 0.03 }
	for name, refine := range map[string]*similar.Refinement{
		"plain":            nil,
		"rounding":         {Distance: stretched(1), AtLeast: 1, AtMost: 1, Slack: 1e-9},
		"slightly shorter": {Distance: stretched(0.992), AtLeast: 0.992, AtMost: 1},
		"slightly longer":  {Distance: stretched(1.008), AtLeast: 1, AtMost: 1.008},
		"much shorter":     {Distance: stretched(0.3), AtLeast: 0.3, AtMost: 1},
		"no upper bound":   {Distance: stretched(5), AtLeast: 1, AtMost: math.Inf(1)},
		"wide slack":       {Distance: jittered, AtLeast: 1, AtMost: 1, Slack: 0.06},
	} {
		distance := stretched(1)
		if refine != nil {
			distance = refine.Distance
		}
		for _, q := range []vectorQuery{
			{K: 1},
			{K: 10},
			{K: 300},
			{K: math.MaxInt, MaxDistance: new(0.3)},
			{K: 10, Accept: func(id uint32) bool { return id%13 == 0 }},
			{K: 10, MaxDistance: new(0.1)},
			{MaxDistance: new(0.2), Accept: func(id uint32) bool { return id%2 == 0 }},
		} {
			q.Like = like
			q.Refine = refine
			got, _ := find(t, x, q)
			expectMatches(t, name, got, bruteForce(vectors, q, distance))
		}
	}
}

func byID[T any](items []similar.Item[T]) map[uint32]T {
	objects := map[uint32]T{}
	for _, item := range items {
		objects[item.ID] = item.Object
	}
	return objects
}

// edit inserts some items and deletes others, in an index and in its brute-force twin.
func edit[T any](t *testing.T, x *similar.Index[T], twin map[uint32]T, inserts, deletes []similar.Item[T]) {
	t.Helper()
	for _, item := range inserts {
		twin[item.ID] = item.Object
		if err := x.Insert(t.Context(), item); err != nil {
			t.Error(err)
		}
	}
	for _, item := range deletes {
		_, want := twin[item.ID]
		delete(twin, item.ID)
		found, err := x.Delete(t.Context(), item)
		if found != want || err != nil {
			t.Errorf("deleting %d gave %v, %v", item.ID, found, err)
		}
	}
}

func TestEveryKindAgreesWithBruteForce(t *testing.T) {
	items := clustered(1000, 7, 6, 0.05)
	for i := 4; i < len(items); i += 4 {
		items[i].Object = items[0].Object
	}
	for _, kind := range similar.Kinds() {
		t.Run(string(kind), func(t *testing.T) {
			x := load(t, kind, items[:700])
			if x.Kind() == similar.Auto || kind != similar.Auto && x.Kind() != kind || x.Bytes() < 700*4 {
				t.Errorf("it is a %s of %d bytes", x.Kind(), x.Bytes())
			}
			loaded := byID(items[:700])
			clone := x.Clone()
			edited := maps.Clone(loaded)
			var editing sync.WaitGroup
			editing.Go(func() { edit(t, clone, edited, items[700:], slices.Concat(items[500:800], items[790:810])) })
			checkVectors(t, x, loaded, items[0].Object)
			editing.Wait()
			checkVectors(t, x, loaded, items[901].Object)
			checkVectors(t, clone, edited, items[601].Object)
			checkVectors(t, clone, edited, items[902].Object)
		})
	}
}

func TestEveryKindGrowsFromNothing(t *testing.T) {
	items := uniform(200, 3)
	for _, kind := range similar.Kinds() {
		t.Run(string(kind), func(t *testing.T) {
			x, err := similar.LoadVectors(t.Context(), kind, 3, nil)
			if err != nil {
				t.Fatal(err)
			}
			twin := map[uint32][]float32{}
			checkVectors(t, x, twin, items[0].Object)
			edit(t, x, twin, items, items[:20])
			checkVectors(t, x, twin, items[0].Object)
		})
	}
}

func TestScanOnEveryCoreAgreesWithBruteForce(t *testing.T) {
	items := uniform(1100, 1024)
	vectors := byID(items)
	distance := func(id uint32) float64 { return weighted(items[0].Object, vectors[id], 1.005) }
	refine := &similar.Refinement{Distance: distance, AtLeast: 1, AtMost: 1.005, Slack: 1e-9}
	q := vectorQuery{Like: items[0].Object, K: 20, Refine: refine}
	got, _ := find(t, load(t, similar.Scan, items), q)
	expectMatches(t, "refined", got, bruteForce(vectors, q, distance))
}

// manhattan gives up past the limit, with a value that is wrong.
func manhattan(_ context.Context, a, b []float32, limit float64) float64 {
	sum := 0.0
	for k := range a {
		sum += math.Abs(float64(a[k]) - float64(b[k]))
		if sum > limit {
			return math.Inf(1)
		}
	}
	return sum
}

func TestMetricKindsAgreeWithBruteForce(t *testing.T) {
	items := clustered(2600, 4, 9, 0.05)
	for _, kind := range similar.Kinds() {
		x, err := similar.LoadObjects(t.Context(), kind, manhattan, items[:2400])
		if (err == nil) != kind.TakesAnyMetric() {
			t.Fatalf("loading objects in a %s gave %v", kind, err)
		}
		if err != nil {
			continue
		}
		twin := byID(items[:2400])
		edit(t, x, twin, items[2400:], items[:200])
		late := func(id uint32) bool { return id > 2500 }
		for _, q := range []vectorQuery{{K: 10}, {MaxDistance: new(0.1)}, {K: 5, Accept: late}} {
			q.Like = items[q.K].Object
			distance := func(id uint32) float64 { return manhattan(t.Context(), q.Like, twin[id], math.Inf(1)) }
			got, _ := find(t, x, q)
			expectMatches(t, string(kind), got, bruteForce(twin, q, distance))
		}
	}
}

func totalWork(t *testing.T, x *vectorIndex, probes []vectorItem) (total similar.Work) {
	for _, probe := range probes {
		_, work := find(t, x, vectorQuery{Like: probe.Object, K: 10})
		total.NodesRead += work.NodesRead
		total.DistancesComputed += work.DistancesComputed
	}
	return total
}

func TestEveryKindPrunesInItsOwnWay(t *testing.T) {
	const size, probes = 3000, 100
	items := clustered(size, 4, 30, 0.04)
	seen := map[similar.Work]similar.Kind{}
	for _, kind := range similar.Kinds()[1:] {
		work := totalWork(t, load(t, kind, items), items[:probes])
		share := float64(work.DistancesComputed) / (size * probes)
		if kind == similar.Scan && share != 1 || kind != similar.Scan && share > 0.3 {
			t.Errorf("%s measured %.2f of the vectors", kind, share)
		}
		if other, ok := seen[work]; ok {
			t.Errorf("%s and %s both did %+v", kind, other, work)
		}
		seen[work] = kind
	}
}

func TestTightRefinementIsAskedOnlyForTheAnswer(t *testing.T) {
	items := uniform(2000, 5)
	like := items[0].Object
	var calls atomic.Int64
	distance := func(id uint32) float64 {
		calls.Add(1)
		return weighted(like, items[id].Object, 1)
	}
	refine := &similar.Refinement{Distance: distance, AtLeast: 1, AtMost: 1, Slack: 1e-9}
	for _, kind := range similar.Kinds() {
		calls.Store(0)
		find(t, load(t, kind, items), vectorQuery{Like: like, K: 10, Refine: refine})
		if calls.Load() != 10 {
			t.Errorf("%s refined %d distances for 10 matches", kind, calls.Load())
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	ctx := t.Context()
	x := load(t, similar.Auto, uniform(5, 2))
	loading := func(kind similar.Kind, dimensions int, items ...vectorItem) error {
		_, err := similar.LoadVectors(ctx, kind, dimensions, items)
		return err
	}
	searching := func(q vectorQuery) error {
		_, _, err := x.Search(ctx, q)
		return err
	}
	like := []float32{0, 0}
	unmeasured := &similar.Refinement{AtLeast: 1, AtMost: 1}
	unbounded := &similar.Refinement{Distance: func(uint32) float64 { return 0 }}
	nan := float32(math.NaN())
	_, deleting := x.Delete(ctx, vectorItem{Object: []float32{1, 2, 3}})
	for want, err := range map[string]error{
		`no similarity index "kd"`:     loading("kd", 2),
		"at least one dimension":       loading(similar.VA, 0),
		"item 7: the vector holds NaN": loading(similar.VA, 1, vectorItem{ID: 7, Object: []float32{nan}}),
		"holds +Inf":                   x.Insert(ctx, vectorItem{ID: 9, Object: []float32{0, float32(math.Inf(1))}}),
		"has 3 values":                 deleting,
		"has 1 values":                 searching(vectorQuery{Like: like[:1]}),
		"K and":                        searching(vectorQuery{Like: like, K: -1}),
		"MaxDistance":                  searching(vectorQuery{Like: like, MaxDistance: new(math.NaN())}),
		"AtLeast":                      searching(vectorQuery{Like: like, Refine: unbounded}),
		"needs a Distance":             searching(vectorQuery{Like: like, Refine: unmeasured}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, which does not say %q", err, want)
		}
	}
	if x.Len() != 5 {
		t.Errorf("refused edits left %d items", x.Len())
	}
}

func TestLoadingEndsWithItsContext(t *testing.T) {
	items := clustered(40_000, 8, 20, 0.1)
	for _, kind := range similar.Kinds() {
		for _, looks := range []int{0, 3, 20, 60} {
			ctx := halttest.After(looks)
			_, err := similar.LoadVectors(ctx, kind, 8, items)
			if ended := ctx.Looks() > looks; ended != (err != nil) {
				t.Errorf("loading a %s for %d looks of %d gave %v", kind, ctx.Looks(), looks, err)
			}
		}
	}
	for _, looks := range []int{0, 3, 60, 200} {
		if _, err := similar.LoadObjects(halttest.After(looks), similar.Auto, manhattan, items); err == nil {
			t.Errorf("loading objects outlasted %d looks", looks)
		}
	}
}

func TestSearchEndsWithItsContext(t *testing.T) {
	items := uniform(100, 2)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelling := func(uint32) float64 {
		cancel()
		return 0
	}
	refine := &similar.Refinement{Distance: cancelling, AtLeast: 1, AtMost: 1}
	q := vectorQuery{Like: items[0].Object, K: 1, Refine: refine}
	matches, _, err := load(t, similar.VA, items).Search(ctx, q)
	if matches != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", matches, err)
	}
}
