package bulk

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/features/internal/layer"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
	"plat/internal/store/page"
)

// oddItems has what sample.Items lacks: heights, collections, empty geometry and shared positions.
func oddItems(rng *rand.Rand, n int) []page.Item {
	items := sample.Items(rng, n)
	for i := 1; i < n; i += 7 {
		high := geo.Geometry{Kind: geo.KindMultiPoint}
		high.Add(geo.Point{X: 1, Y: 2}, math.NaN())
		high.Add(geo.Point{X: 3, Y: 4}, float64(i))
		inner := geo.Geometry{Kind: geo.KindCollection, Members: []geo.Geometry{high, {Kind: geo.KindPolygon}}}
		outer := geo.Geometry{Kind: geo.KindCollection, Members: []geo.Geometry{items[i].Geometry, inner}}
		items[i].Geometry = []geo.Geometry{high, outer, {Kind: geo.KindPoint}, items[i-1].Geometry}[rng.IntN(4)]
	}
	// These rows are around the size from which they are not copied.
	for i := 3; i < n; i += 200 {
		items[i].Properties = fmt.Appendf(nil, `{"a":"%0*d"}`, 40_000+5*i, i)
	}
	return items
}

func orderOf(box geo.Box) uint64 {
	if box.IsEmpty() {
		return nowhere
	}
	centre := layer.GeoBox(layer.IndexBox(box)).Centre()
	return hilbert.World.Value(centre.X, centre.Y)
}

func TestPagesHoldWhatAStableSortGives(t *testing.T) {
	items := oddItems(rand.New(rand.NewPCG(1, 1)), 8000)
	want := slices.Clone(items)
	slices.SortStableFunc(want, func(a, b page.Item) int {
		return cmp.Compare(orderOf(a.Geometry.Bounds()), orderOf(b.Geometry.Bounds()))
	})
	for memory, spills := range map[int64]bool{1 << 20: true, 1 << 30: false} {
		in := NewIntake(&layer.Backing{Memory: layer.NewMemory(memory)}, t.TempDir())
		sample.Check(t, in.Add(items))
		checkPages(t, &in.sorter, want)
		if spilled := in.sorter.scratch != nil; spilled != spills {
			t.Errorf("with %d bytes, spilling is %v", memory, spilled)
		}
		in.Close()
	}
}

// checkPages also wants each page to be as full as it may be.
func checkPages(t *testing.T, s *sorter, want []page.Item) {
	var u unpacker
	for group, err := range s.pages() {
		sample.Check(t, err)
		for _, rows := range group.pages {
			weight := 0
			items := u.unpack(rows, nil)
			for _, item := range items {
				if got, wanted := item.AppendGeoJSON(nil), want[0].AppendGeoJSON(nil); !slices.Equal(got, wanted) {
					t.Fatalf("got %.200s, want %.200s", got, wanted)
				}
				weight += item.Bytes()
				want = want[1:]
			}
			overfull := len(items) > 1 && weight > page.TargetBytes
			hasRoom := len(want) > 0 && len(items) < page.MaxRows && weight+want[0].Bytes() <= page.TargetBytes
			if overfull || hasRoom {
				t.Fatalf("a page has %d rows of %d bytes", len(items), weight)
			}
		}
		group.release()
	}
	if len(want) > 0 {
		t.Errorf("%d features are missing", len(want))
	}
}
