package paged

import (
	"fmt"
	"testing"

	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
)

// slabs is the simplest kind: its regions are looked at only on the first axis.
type slabs struct{}

func (slabs) Describe(*Node, *Region) {}

func gap(r Region, v search.Vector) float64 {
	return max(float64(r.Low[0])-float64(v[0]), float64(v[0])-float64(r.High[0]), 0)
}

func (slabs) Holds(r Region, v search.Vector) bool { return gap(r, v) == 0 }

func (slabs) Bound(q *Query, n *Node) {
	for i := range q.Bounds {
		q.Bounds[i] = gap(n.Region(i), q.Like)
	}
}

func (slabs) Choose(_ *halt.Meter, n *Node, e Entry) int {
	best := 0
	for i := range n.Len() {
		if gap(n.Region(i), e.Low) < gap(n.Region(best), e.Low) {
			best = i
		}
	}
	return best
}

// Split declines at the first overflow of a directory node.
func (slabs) Split(_ *halt.Meter, n *Node, _ int) (Cut, bool) {
	var cut Cut
	for i := range n.Len() / 2 {
		cut.Moved = append(cut.Moved, 2*i)
	}
	return cut, n.Level == 0 || n.Blocks > 1
}

type evictingSlabs struct{ slabs }

func (evictingSlabs) Evict(*Node) []int { return []int{3, 0} }

func TestTreeMatchesBruteForce(t *testing.T) {
	for _, kind := range []Kind{slabs{}, evictingSlabs{}} {
		t.Run(fmt.Sprintf("%T", kind), func(t *testing.T) {
			searchtest.Vectors(t, func(dimensions int) searchtest.Subject[search.Vector] {
				rules := Rules{Dimensions: dimensions, EntryBytes: 1, LeastFill: 0.4, Boxes: true, History: true}
				rules.ToSiblings = kind == slabs{}
				return subject(kind, rules)
			})
		})
	}
}

func subject(kind Kind, rules Rules) searchtest.Subject[search.Vector] {
	return searchtest.Subject[search.Vector]{
		Load: func(m *halt.Meter, items []search.Item[search.Vector]) search.Structure[search.Vector] {
			tree := New(kind, rules)
			tree.Pack(m, items)
			return tree
		},
		Walk: func(s search.Structure[search.Vector]) ([]uint32, error) {
			return s.(*Tree).Walk(func(*Node, *Region, []search.Vector) error { return nil })
		},
	}
}

func TestPackKeepsFillAtEverySize(t *testing.T) {
	var items []search.Item[search.Vector]
	for id := range uint32(700) {
		// Each value is far from the last, so the best cut is always a lopsided one.
		items = append(items, search.Item[search.Vector]{ID: id, Object: search.Vector{float32(uint64(1) << (id % 60))}})
		s := subject(slabs{}, Rules{Dimensions: 1, BlockBytes: 80, EntryBytes: 8, LeastFill: 0.5, Boxes: true})
		ids, err := s.Walk(s.Load(&halt.Meter{}, items))
		if err != nil || len(ids) != len(items) {
			t.Fatalf("%d of %d are stored: %v", len(ids), len(items), err)
		}
	}
}
