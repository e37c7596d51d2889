// Package querytest makes layers for the tests of queries.
package querytest

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"plat/features/internal/bulk"
	"plat/features/internal/layer"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// LayerOf imports the items with so little memory that pages are evicted.
func LayerOf(t testing.TB, items []page.Item) *layer.Layer {
	t.Helper()
	return LayerWithin(t, 1<<20, items)
}

// LayerWithin imports the items with that much memory.
func LayerWithin(t testing.TB, budget int64, items []page.Item) *layer.Layer {
	t.Helper()
	dir := t.TempDir()
	backing := &layer.Backing{Store: sample.Store(t, dir), Memory: layer.NewMemory(budget)}
	in := bulk.NewIntake(backing, dir)
	defer in.Close()
	sample.Check(t, in.Add(items))
	draft := layer.NewDraft(backing, "c", 1)
	sample.Check(t, in.Fill(t.Context(), draft, layer.Settings{}))
	var batch kv.Batch
	l := draft.Finish(&batch)
	sample.Check(t, backing.Store.Commit(&batch))
	return l
}

// IDsIn reads the ids of some features.
func IDsIn(t testing.TB, l *layer.Layer, slots []layer.Slot) []string {
	t.Helper()
	var ids []string
	for _, slot := range slots {
		r, err := l.Record(slot)
		sample.Check(t, err)
		ids = append(ids, string(r.ID()))
	}
	return ids
}

// PointAt returns a point.
func PointAt(x, y float64) geo.Geometry {
	return geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{{X: x, Y: y}}}
}

// ItemsOf makes n items with the ids 1 to n, their index as v, and every other one odd.
func ItemsOf(n int, geometry func(i int) geo.Geometry) []page.Item {
	list := make([]page.Item, n)
	for i := range list {
		list[i] = page.Item{
			ID:         []byte(strconv.Itoa(i + 1)),
			Geometry:   geometry(i),
			Properties: fmt.Appendf(nil, `{"v":%d,"odd":%t}`, i, i%2 == 1),
		}
	}
	return list
}

// CrowdsOf make geometries of which many tie for nearest.
func CrowdsOf(rng *rand.Rand) map[string]func(int) geo.Geometry {
	return map[string]func(int) geo.Geometry{
		"one place":   func(int) geo.Geometry { return PointAt(2.35, 48.85) },
		"one box":     func(i int) geo.Geometry { return PointAt(2.35, 48.85+float64(i%3)*1e-9) },
		"one polygon": func(int) geo.Geometry { return geo.Box{MinX: 2, MinY: 48, MaxX: 2.5, MaxY: 49}.Geometry() },
		"overlapping": func(int) geo.Geometry {
			return geo.Box{MinX: 2 - rng.Float64(), MinY: 48, MaxX: 3, MaxY: 49 + rng.Float64()}.Geometry()
		},
		"around a pile": func(i int) geo.Geometry {
			if i%4 < 2 {
				return PointAt(2.35, 48.85)
			}
			return PointAt(2+rng.Float64(), 48+rng.Float64())
		},
	}
}
