package tvtree

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
)

type (
	item      = search.Item[search.Vector]
	structure = search.Structure[search.Vector]
)

// walk checks that each prefix is just as long as the vectors below agree, and that they are in the sphere.
func walk(s structure) ([]uint32, error) {
	tree := s.(*paged.Tree)
	order := tree.Kind().(*kind).order
	return tree.Walk(func(_ *paged.Node, region *paged.Region, below []search.Vector) error {
		if region == nil {
			return nil
		}
		prefix := slices.IndexFunc(order, func(axis int) bool {
			return slices.ContainsFunc(below, func(v search.Vector) bool { return v[axis] != below[0][axis] })
		})
		if prefix < 0 {
			prefix = len(order)
		}
		if int(region.Tag) != prefix {
			return fmt.Errorf("the prefix is %d, and the vectors agree on %d axes", region.Tag, prefix)
		}
		active := order[prefix:min(prefix+2, len(order))]
		for _, v := range below {
			distance := math.Sqrt(squaredOn(active, v, region.Centre))
			if squaredOn(order[:prefix], v, region.Centre) > 0 || distance > float64(region.Radius) {
				return fmt.Errorf("%v is outside %v", v, region)
			}
		}
		return nil
	})
}

func packSmallBlocks(m *halt.Meter, dimensions int, items []item) structure {
	tree := newTree(dimensions, items)
	tree.BlockBytes = 0
	tree.Pack(m, items)
	return tree
}

var loaders = map[string]func(*halt.Meter, int, []item) structure{"inserted": Load, "packed and deep": packSmallBlocks}

func TestAgainstBruteForce(t *testing.T) {
	for name, load := range loaders {
		t.Run(name, func(t *testing.T) {
			searchtest.Vectors(t, func(dimensions int) searchtest.Subject[search.Vector] {
				return searchtest.Subject[search.Vector]{
					Load: func(m *halt.Meter, items []item) structure { return load(m, dimensions, items) },
					Walk: walk,
				}
			})
		})
	}
}

// discrete has two continuous axes, and then three that vary more but have three values each.
func discrete(count int) []item {
	rng := rand.New(rand.NewPCG(1, 2))
	items := make([]item, count)
	for i := range items {
		v := search.Vector{rng.Float32(), 2 * rng.Float32()}
		for _, step := range []int{10, 20, 40} {
			v = append(v, float32(step*rng.IntN(3)))
		}
		items[i] = item{ID: uint32(i), Object: v}
	}
	return items
}

func TestAxesAreByFallingVariance(t *testing.T) {
	if got := byFallingVariance(5, discrete(500)); !slices.Equal(got, []int{4, 3, 2, 1, 0}) {
		t.Errorf("the order is %v", got)
	}
}

func TestDiscreteAxesTelescope(t *testing.T) {
	items := discrete(8000)
	for name, load := range loaders {
		tree := load(&halt.Meter{}, 5, items).(*paged.Tree)
		telescoped := 0
		_, err := tree.Walk(func(n *paged.Node, region *paged.Region, below []search.Vector) error {
			if n.Level == 0 && region.Tag >= 3 {
				telescoped += len(below)
			}
			return nil
		})
		if err != nil || telescoped < len(items)/4 {
			t.Errorf("%s: %d vectors are in leaves that have passed the discrete axes: %v", name, telescoped, err)
		}
		// The first two axes alone would leave a ninth of the vectors.
		c := search.NewCollector(context.Background(), search.Terms{K: 1, Within: math.Inf(1)})
		tree.Search(items[0].Object, c)
		if c.DistancesComputed > len(items)/18 {
			t.Errorf("%s: a search took %+v", name, c.Work)
		}
	}
}

func TestAnInsertShortensAPrefixAndADeleteRestoresIt(t *testing.T) {
	m := &halt.Meter{}
	tree := Load(m, 4, nil).(*paged.Tree)
	for id := range uint32(100) {
		tree.Insert(m, item{ID: id, Object: search.Vector{1, 2, 3, float32(id)}})
	}
	shortest := func() int32 { return slices.Min(tree.Root().Tags) }
	before := shortest()
	stranger := item{ID: 100, Object: search.Vector{1, 5, 3, 7}}
	tree.Insert(m, stranger)
	during := shortest()
	tree.Delete(m, stranger)
	if got := []int32{before, during, shortest()}; !slices.Equal(got, []int32{3, 1, 3}) {
		t.Errorf("the shortest prefixes were %v", got)
	}
}

func TestInsertRulesHaveTheirOrder(t *testing.T) {
	k := &kind{order: []int{0, 1, 2}}
	ball := func(x, y, radius float32) region { return k.ofStored([]float32{x, y, 0}, 0, radius) }
	entry := k.ofVector(search.Vector{0, 0, 0})
	for name, siblings := range map[string][]region{
		"overlaps": {ball(3, 0, 2), ball(-5, 0, 2), ball(3, 12, 9.9), ball(3, -2.3, 0.2)},
		"axes":     {k.ofStored([]float32{0.1, 0, 0}, 1, 0), ball(0, 9, 1)},
		"growth":   {ball(2, 0, 1), ball(-9, 0, 9.5)},
		"distance": {ball(2, 0, 5), ball(-1, 0, 5)},
	} {
		if got := k.cheapest(siblings, &entry); got != 1 {
			t.Errorf("by %s it chose %d", name, got)
		}
	}
}

func TestDeletesOfEqualVectors(t *testing.T) { searchtest.DeletesOfEqualVectors(t, Load) }
