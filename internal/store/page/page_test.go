package page

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
)

func randomGeometry(rng *rand.Rand) geo.Geometry {
	kind := geo.Kind(rng.IntN(8))
	switch {
	case kind == geo.KindNone || rng.IntN(20) == 0:
		return geo.Geometry{Kind: kind}
	case kind == geo.KindCollection:
		return geo.Geometry{Kind: kind, Members: []geo.Geometry{randomGeometry(rng), randomGeometry(rng)}}
	}
	g := geotest.Scribble(rng, kind, 6)
	values := []float64{0, math.Copysign(0, -1), 5e-324, -179.99999999999997, 0.1, 90}
	withZ := rng.IntN(3) == 0
	for i, p := range g.XY {
		g.XY[i] = geo.Point{X: values[int(p.X)], Y: values[int(p.Y)]}
		if withZ {
			g.Z = append(g.Z, []float64{math.NaN(), rng.NormFloat64()}[rng.IntN(2)])
		}
	}
	return g
}

func randomItems(rng *rand.Rand, n int) []Item {
	items := make([]Item, n)
	for i := range items {
		if rng.IntN(10) > 0 {
			items[i] = Item{
				ID:         fmt.Append(nil, i),
				Properties: fmt.Appendf(nil, `{"n":%d}`, rng.Int()),
				Geometry:   randomGeometry(rng),
			}
		}
	}
	return items
}

func TestPagesComeBackBitForBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := range MaxRows + 1 {
		items := randomItems(rng, n)
		stored := Encode(nil, items)
		p, err := Decode(stored)
		if err != nil || p.Len() != n {
			t.Fatalf("%d rows: %v", n, err)
		}
		for i := range items {
			got, want := p.Record(i).AppendGeoJSON(nil), items[i].AppendGeoJSON(nil)
			if !bytes.Equal(got, want) || p.Record(i).Box() != items[i].Geometry.Bounds() {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
		if !bytes.Equal(Encode(nil, Items(p.Records())), stored) {
			t.Fatalf("%d rows encode differently the second time", n)
		}
		if _, err := Decode(slices.Clip(stored[:len(stored)/2])); err == nil && n > 0 {
			t.Fatalf("half a page of %d rows decodes", n)
		}
	}
}

func TestCacheKeepsToItsLimitAndItsBusyPages(t *testing.T) {
	stored := Encode(nil, randomItems(rand.New(rand.NewPCG(2, 2)), MaxRows))
	const limit = 200_000
	cache := &Cache{limit: limit}
	cells := make([]Cell, 100)
	for i := range cells {
		p, err := cache.Load(&cells[i], func() (*Page, error) { return Decode(stored) })
		if err != nil {
			t.Fatal(err)
		}
		for row := range p.Len() {
			p.Record(row).AppendGeoJSON(nil)
			if cells[0].Page() == nil || cache.used > limit {
				t.Fatalf("after %d pages: %d bytes, busy page kept: %v", i, cache.used, cells[0].Page() != nil)
			}
		}
	}
	for i := range cells {
		cache.Forget(&cells[i])
	}
	if cache.used != 0 {
		t.Errorf("an empty cache counts %d bytes", cache.used)
	}
}

func TestAScratchKeepsNothingOfThePageBefore(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var scratch Scratch
	for range 200 {
		items := randomItems(rng, rng.IntN(MaxRows+1))
		if rng.IntN(2) == 0 {
			for i := 1; i < len(items); i++ {
				items[i].Geometry = geotest.Scribble(rng, geo.KindPoint, 6)
			}
		}
		p, err := scratch.Decode(Encode(nil, items))
		if err != nil || p.Len() != len(items) {
			t.Fatalf("%d rows: %v", len(items), err)
		}
		for i := range items {
			r := p.Record(i)
			got, want := r.AppendGeoJSON(nil), items[i].AppendGeoJSON(nil)
			bounds := items[i].Geometry.Bounds()
			if !bytes.Equal(got, want) || r.Box() != bounds || r.Shape(new(shape.Shape)).Box != bounds {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
	}
}
