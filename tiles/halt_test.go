package tiles

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/halt/halttest"
)

// tangle is a line or a ring of long edges that cross everywhere.
func tangle(kind geo.Kind, n int) features.Feature {
	rng := rand.New(rand.NewPCG(1, 1))
	g := geo.Geometry{Kind: kind}
	for range n {
		g.XY = append(g.XY, geo.Point{X: rng.Float64() * 40, Y: rng.Float64() * 40})
	}
	g.XY = append(g.XY, g.XY[0])
	g.EndPath()
	if kind == geo.KindPolygon {
		g.EndPolygon()
	}
	return feature(1, g)
}

func TestAStoppedTileIsNeitherSentNorKept(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var points []features.Feature
	for i := range 20_000 {
		points = append(points, pointFeature(i+1, geo.Point{X: rng.Float64() * 40, Y: rng.Float64() * 40}))
	}
	for name, c := range map[string]struct {
		list   []features.Feature
		format Format
		filter string
	}{
		"a repair":   {list: []features.Feature{tangle(geo.KindPolygon, 300)}},
		"a raster":   {list: []features.Feature{tangle(geo.KindPolygon, 4000)}},
		"a picture":  {list: []features.Feature{tangle(geo.KindLineString, 4000)}, format: PNG},
		"a filter":   {list: points[:100], filter: strings.Repeat("n<n OR ", 5000) + "n<'8'"},
		"a thinning": {list: points},
	} {
		f := newFixture(t, Options{}, c.list...)
		asked := Request{Layers: Layers{Collections: []string{"c"}, Filter: c.filter}, Format: c.format}
		draw := func(ctx context.Context) (*Tile, error) {
			tile, cached, err := f.Tile(ctx, asked)
			if cached {
				t.Errorf("%s was kept", name)
			}
			return tile, err
		}
		whole := halttest.Counting()
		want, err := f.draw(whole, asked)
		check(t, err)
		if whole.Looks() < 20 {
			t.Errorf("%s has only %d chances to stop", name, whole.Looks())
		}
		for looks := 0; looks < whole.Looks()*3/4; looks += 1 + whole.Looks()/12 {
			if _, err := draw(halttest.After(looks)); !errors.Is(err, context.Canceled) {
				t.Fatalf("%s, stopped after %d of %d looks, ends with %v", name, looks, whole.Looks(), err)
			}
		}
		// The pooled tools and the sketches must be none the worse.
		got, err := draw(t.Context())
		check(t, err)
		if !bytes.Equal(got.Data, want.Data) {
			t.Errorf("%s differs after being stopped", name)
		}
	}
}

func TestATileTooLargeToHoldLosesItsLongValues(t *testing.T) {
	const n = 200
	var list []features.Feature
	for i := range n {
		f := pointFeature(i+1, geo.Point{X: float64(i) / 2, Y: 10})
		// They would gzip to almost nothing.
		f.Properties = fmt.Appendf(nil, `{"short":1,"long":"%d%s"}`, i, strings.Repeat("x", maxRawBytes/n))
		list = append(list, f)
	}
	drawn := newFixture(t, Options{}, list...).read(at(0, 0, 0))
	if len(drawn) != n || drawn[0].Properties["short"] == nil || drawn[0].Properties["long"] != nil {
		t.Errorf("the tile has %d features, with %d properties", len(drawn), len(drawn[0].Properties))
	}
}
