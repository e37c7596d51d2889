package mtree

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/index/similar/internal/metrictest"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/likeness/route"
)

// walk checks a subtree, given the balls above it, and returns its ids.
func (t *tree[T]) walk(n *node[T], above []entry[T]) (ids []uint32, _ error) {
	least := t.variant.least()
	if n == t.root {
		least = min(2*n.level, 2)
	}
	if len(n.entries) < least || len(n.entries) > most {
		return nil, fmt.Errorf("a node of level %d has %d entries", n.level, len(n.entries))
	}
	for _, e := range n.entries {
		toCentre := 0.0
		for _, ball := range above {
			toCentre = t.metric(context.Background(), e.object, ball.object, math.Inf(1))
			if n.level == 0 && toCentre > ball.radius*(1+1e-12) {
				return nil, fmt.Errorf("id %d is %v from the centre of a ball of %v", e.id, toCentre, ball.radius)
			}
		}
		if e.toCentre != toCentre {
			return nil, fmt.Errorf("the distance %v is stored as %v", toCentre, e.toCentre)
		}
		if n.level == 0 {
			if t.leafOf[e.id] != n || e.child != nil || e.radius != 0 {
				return nil, fmt.Errorf("id %d is not listed as an object of its leaf", e.id)
			}
			ids = append(ids, e.id)
			continue
		}
		if e.child.parent != n || e.child.level != n.level-1 {
			return nil, fmt.Errorf("a child of level %d is wrongly linked", n.level)
		}
		if n.level == 1 && e.radius != e.child.reach() {
			return nil, fmt.Errorf("a leaf's radius is %v, not %v", e.radius, e.child.reach())
		}
		below, err := t.walk(e.child, append(above, e))
		if err != nil {
			return nil, err
		}
		ids = append(ids, below...)
	}
	return ids, nil
}

func subject[T any](v Variant, metric search.Metric[T]) searchtest.Subject[T] {
	return searchtest.Subject[T]{
		Load: func(m *halt.Meter, items []search.Item[T]) search.Structure[T] { return Load(m, v, metric, items) },
		Walk: func(s search.Structure[T]) ([]uint32, error) {
			t := s.(*tree[T])
			ids, err := t.walk(t.root, nil)
			if err == nil && len(ids) != len(t.leafOf) {
				err = fmt.Errorf("%d ids are stored, and %d listed", len(ids), len(t.leafOf))
			}
			return ids, err
		},
	}
}

func eachVariant(t *testing.T, test func(*testing.T, Variant)) {
	t.Run("m", func(t *testing.T) { test(t, M) })
	t.Run("slim", func(t *testing.T) { test(t, Slim) })
}

func TestAgreesWithBruteForce(t *testing.T) {
	eachVariant(t, func(t *testing.T, v Variant) {
		searchtest.Vectors(t, func(int) searchtest.Subject[search.Vector] { return subject(v, search.Euclidean) })
		searchtest.Run(t, subject(v, metrictest.EditDistance), metrictest.Words(), 1200)
		routes := metrictest.Paths(route.Chord, func(steps []geo.Point) *route.Line {
			line, _ := route.New(&geo.Geometry{Kind: geo.KindLineString, XY: steps})
			return line
		})
		searchtest.Run(t, subject(v, route.Chord), routes, 600)
	})
}

func TestWorkIsCountedAndBounded(t *testing.T) {
	eachVariant(t, func(t *testing.T, v Variant) {
		load := func(m *halt.Meter, metric search.Metric[int], items []search.Item[int]) search.Structure[int] {
			return Load(m, v, metric, items)
		}
		metrictest.Work(t, load)
	})
}

// fatFactor is 0 if a point query reads one node of each level, and 1 if it reads all.
func fatFactor(t *tree[search.Vector], items []search.Item[search.Vector]) float64 {
	nodesRead := func(like search.Vector, within float64) int {
		c := search.NewCollector(context.Background(), search.Terms{Within: within})
		t.Search(like, c)
		return c.NodesRead
	}
	read := 0
	for _, item := range items {
		read += nodesRead(item.Object, 0)
	}
	height := t.root.level + 1
	nodes := nodesRead(items[0].Object, math.Inf(1))
	return float64(read-height*len(items)) / float64(len(items)*(nodes-height))
}

func radii[T any](n *node[T]) (all []float64) {
	for _, e := range n.entries {
		if e.child != nil {
			all = append(append(all, e.radius), radii(e.child)...)
		}
	}
	return all
}

func TestSlimDownLessensOverlap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var m halt.Meter
	var items []search.Item[search.Vector]
	fat := Load(&m, Slim, search.Euclidean, nil).(*tree[search.Vector])
	for id := range uint32(4000) {
		items = append(items, search.Item[search.Vector]{ID: id, Object: search.Vector{rng.Float32(), rng.Float32()}})
		fat.Insert(&m, items[id])
	}
	slim := Load(&m, Slim, search.Euclidean, items).(*tree[search.Vector])
	before, after := fatFactor(fat, items), fatFactor(slim, items)
	t.Logf("the fat factor goes from %.4f to %.4f", before, after)
	if !(0 <= after && after < before && before <= 1) {
		t.Error("that is no gain")
	}
	if !slices.EqualFunc(radii(slim.root), radii(fat.root), func(now, was float64) bool { return now <= was }) {
		t.Error("a radius grew")
	}
	for _, item := range items[:100] {
		var answers [2][]search.Match
		for i, each := range []*tree[search.Vector]{fat, slim} {
			c := search.NewCollector(t.Context(), search.Terms{K: 10, Within: math.Inf(1)})
			each.Search(item.Object, c)
			answers[i] = c.Matches()
		}
		if !slices.Equal(answers[0], answers[1]) {
			t.Fatalf("the answer %v became %v", answers[0], answers[1])
		}
	}
}

func TestSplitsPartTwoGroups(t *testing.T) {
	// Ten entries in a row, a gap, and 22 more. The last is an outlier, which may not be split off alone.
	place := func(i int) float64 { return float64(i + 40*min(i/10, 1) + 45*(i/32)) }
	var known table
	for i := range overfull {
		for j := range overfull {
			known.distances[i][j] = math.Abs(place(i) - place(j))
		}
	}
	const first = set(1<<10 - 1)
	if got, want := known.cutSpanningTree(), [2]side{{everything &^ first, 31}, {first, 4}}; got != want {
		t.Errorf("the spanning tree is cut into %x, not %x", got, want)
	}
	// No pair does better than a radius of 46: the outlier from the entry before it.
	sides := known.promoteBestPair()
	if radius := known.largerRadius(sides[0].centre, sides[1].centre, math.Inf(1)); radius != 46 {
		t.Errorf("the promoted pair needs a radius of %v", radius)
	}
}
