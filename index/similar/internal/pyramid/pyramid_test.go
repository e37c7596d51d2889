package pyramid

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
)

type walker struct {
	index     *index
	leafDepth int
	lastLeaf  *node
	ids       []uint32
}

func walk(s search.Structure[search.Vector]) ([]uint32, error) {
	w := &walker{index: s.(*index)}
	if err := w.visit(w.index.tree.root, 0, place{}, place{key: math.Inf(1)}); err != nil {
		return nil, err
	}
	if w.lastLeaf.next != nil || len(w.ids) != w.index.count {
		return nil, errors.New("the last leaf has a next, or the count is wrong")
	}
	return w.ids, nil
}

func (w *walker) visit(n *node, depth int, first, past place) error {
	if n.size() > capacity || depth > 0 && n.size() < leastFill || len(n.children) == 1 {
		return fmt.Errorf("a node at depth %d has %d entries", depth, n.size())
	}
	if n.isLeaf() {
		return w.visitLeaf(n, depth, first, past)
	}
	if len(n.separators) != len(n.children)-1 {
		return fmt.Errorf("%d children have %d separators", len(n.children), len(n.separators))
	}
	for i, child := range n.children {
		end := past
		if i < len(n.separators) {
			end = n.separators[i]
		}
		if err := w.visit(child, depth+1, first, end); err != nil {
			return err
		}
		first = end
	}
	return nil
}

func (w *walker) visitLeaf(n *node, depth int, first, past place) error {
	if w.lastLeaf != nil && (w.lastLeaf.next != n || w.leafDepth != depth) {
		return errors.New("a leaf does not follow the one before it, at its depth")
	}
	w.lastLeaf = n
	w.leafDepth = depth
	for i, key := range n.keys {
		p := n.place(i)
		if p.compare(first) < 0 || p.compare(past) >= 0 || i > 0 && p.compare(n.place(i-1)) <= 0 {
			return fmt.Errorf("%v is out of order", p)
		}
		v := n.page.Vector(i)
		if key != w.index.scales.key(v) || key-math.Floor(key) > 0.5 {
			return fmt.Errorf("%v has the key %v", v, key)
		}
		// Windows only grow from this one, so every cube that holds the vector reads it.
		window := make([]interval, 2*len(v))
		w.index.scales.window(window, v, 0)
		if keys := window[int(key)]; key < keys.from || key > keys.to {
			return fmt.Errorf("the key %v is outside its own window %v", key, keys)
		}
	}
	w.ids = append(w.ids, n.page.IDs...)
	return nil
}

func subject(v Variant, dimensions int) searchtest.Subject[search.Vector] {
	return searchtest.Subject[search.Vector]{
		Load: func(m *halt.Meter, items []search.Item[search.Vector]) search.Structure[search.Vector] {
			return Load(m, v, dimensions, items)
		},
		Walk: walk,
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for name, v := range map[string]Variant{"plain": Plain, "extended": Extended} {
		t.Run(name, func(t *testing.T) {
			searchtest.Vectors(t, func(dimensions int) searchtest.Subject[search.Vector] {
				return subject(v, dimensions)
			})
		})
	}
}

func TestThreeLevels(t *testing.T) {
	searchtest.Run(t, subject(Plain, 1), searchtest.Space[search.Vector]{
		Draw:     func(rng *rand.Rand) search.Vector { return search.Vector{rng.Float32()} },
		Distance: func(a, b search.Vector) float64 { return math.Abs(float64(a[0]) - float64(b[0])) },
	}, 2*capacity*(capacity+1))
}

func fitTo(v Variant, vectors ...search.Vector) scales {
	var items []search.Item[search.Vector]
	for _, object := range vectors {
		items = append(items, search.Item[search.Vector]{Object: object})
	}
	return fit(&halt.Meter{}, v, len(vectors[0]), items)
}

func TestKeys(t *testing.T) {
	data := []search.Vector{{0, 0}, {4, 4}, {8, 8}}
	for _, v := range []Variant{Plain, Extended} {
		s := fitTo(v, data...)
		for want, vector := range map[float64]search.Vector{
			0.375: {1, 5}, 1.25: {5, 2}, 2: {4, 4}, 2.25: {6, 2}, 3.5: {5, 100},
		} {
			if got := s.key(vector); got != want {
				t.Errorf("variant %d: the key of %v is %v, not %v", v, vector, got, want)
			}
		}
	}
}

func TestExponents(t *testing.T) {
	s := fitTo(Extended, search.Vector{0, 0, 0, 0}, search.Vector{2, 4, 0, 8}, search.Vector{8, 8, 8, 8})
	for axis, want := range []float64{0.5, 1, 0.150515, 68.967564} {
		if math.Abs(s[axis].exponent-want) > 1e-6 {
			t.Errorf("axis %d has the exponent %v, not %v", axis, s[axis].exponent, want)
		}
	}
	if got := s[0].centred(2); got != 0 {
		t.Errorf("the median maps to %v", got)
	}
}

func TestAnIndexThatStartsEmptyPrunes(t *testing.T) {
	const count = 10000
	rng := rand.New(rand.NewPCG(1, 2))
	m := &halt.Meter{}
	x := Load(m, Plain, 2, nil)
	for id := range uint32(count) {
		x.Insert(m, search.Item[search.Vector]{ID: id, Object: search.Vector{rng.Float32(), rng.Float32()}})
	}
	c := search.NewCollector(context.Background(), search.Terms{K: 10, Within: math.Inf(1)})
	x.Search(search.Vector{0.3, 0.6}, c)
	if len(c.Matches()) != 10 || c.DistancesComputed > count/10 {
		t.Errorf("%d matches took %+v", len(c.Matches()), c.Work)
	}
}
