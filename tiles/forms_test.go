package tiles

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt/vectortile"
	"github.com/paulmach/orb/maptile"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/measure"
)

const (
	horseshoe = "POLYGON((-100 -60,100 -60,100 60,80 60,80 -50,-80 -50,-80 60,-100 60,-100 -60))"
	hook      = "POLYGON((10 0,90 0,90 60,80 60,80 5,10 5,10 0))"
	// Their centroid, box and hull lie across the antimeridian, outside their own bounds.
	farApart = "MULTIPOINT(-140 10,150 20)"
)

func tilesTo(zoom maptile.Zoom) (all []maptile.Tile) {
	for z := range zoom + 1 {
		for i := range uint32(1) << (2 * z) {
			all = append(all, maptile.New(i>>z, i%(1<<z), z))
		}
	}
	return all
}

func withGeometry(tile maptile.Tile, form string) Request {
	r := request(tile)
	r.Geometry = form
	return r
}

func TestAFeatureHasOneLabelAndOneCentroidAtEachZoom(t *testing.T) {
	f := newFixture(t, Options{})
	for _, c := range []struct {
		text, form string
		within     orb.Bound
	}{
		{horseshoe, "label", orb.Bound{Min: orb.Point{-100, -60}, Max: orb.Point{100, 60}}},
		{hook, "centroid", orb.Bound{Min: orb.Point{70, 19}, Max: orb.Point{72, 22}}},
		{"LINESTRING(3 10,103 10)", "label", orb.Bound{Min: orb.Point{52.8, 9.8}, Max: orb.Point{53.2, 10.2}}},
		{farApart, "centroid", orb.Bound{Min: orb.Point{-175.2, 14.8}, Max: orb.Point{-174.8, 15.2}}},
	} {
		f.put(fromWKT(t, 1, c.text))
		var counts [5]int
		for _, tile := range tilesTo(4) {
			for _, each := range f.decode(withGeometry(tile, c.form)) {
				p := each.Geometry.(orb.Point)
				if min(p[0], p[1]) < 0 || max(p[0], p[1]) >= 4096 {
					continue
				}
				counts[tile.Z]++
				if place := lonLat(tile, p); !c.within.Contains(orb.Point{place.X, place.Y}) {
					t.Errorf("the %s of %s is at %v in %v", c.form, c.text, place, tile)
				}
			}
		}
		if counts != [5]int{1, 1, 1, 1, 1} {
			t.Errorf("the %s of %s shows %v times, by zoom", c.form, c.text, counts)
		}
	}
}

func TestBoxesAndHullsFillTilesThatTheGeometryMisses(t *testing.T) {
	f := newFixture(t, Options{}, fromWKT(t, 1, "LINESTRING(0 0,60 0,60 60)"))
	centre := orb.Point{2048, 2048}
	for form, want := range map[string][2]bool{"": {false, false}, "hull": {true, false}, "bbox": {true, true}} {
		below, above := f.decode(withGeometry(at(45, 15, 6), form)), f.decode(withGeometry(at(15, 45, 6), form))
		if got := [2]bool{covered(below, centre), covered(above, centre)}; got != want {
			t.Errorf("geometry=%s covers %v below and above the diagonal", form, got)
		}
	}
}

func TestDerivedGeometryIsNeverStale(t *testing.T) {
	f := newFixture(t, Options{})
	fresh := &fixture{t: t, db: f.db, Service: New(f.db, Options{})}
	fresh.Close()
	kept := 0
	for _, text := range []string{"POINT(0 80)", horseshoe, farApart, "LINESTRING(-170 75,170 70)", "POINT(0 80)"} {
		f.put(fromWKT(t, 1, text))
		for _, form := range []string{"label", "centroid", "bbox", "hull", "none"} {
			for _, tile := range tilesTo(3) {
				got, cached := f.get(withGeometry(tile, form))
				want, _ := fresh.get(withGeometry(tile, form))
				if !bytes.Equal(got.Data, want.Data) {
					t.Fatalf("after %s, %v is stale with geometry=%s", text, tile, form)
				}
				if cached {
					kept++
				}
			}
		}
	}
	if kept == 0 {
		t.Error("every write evicts every tile")
	}
}

func TestMeasuresWithNoGeometry(t *testing.T) {
	f := newFixture(t, Options{}, fromWKT(t, 7, "POLYGON((179 0,180 0,180 1,179 1,179 0))"))
	r := withGeometry(maptile.Tile{}, "none")
	r.Format = Vector
	r.Properties = []string{"plat:area", "plat:length"}
	tile, _ := f.get(r)
	var decoded vectortile.Tile
	check(t, decoded.Unmarshal(tile.Data))
	layer := decoded.Layers[0]
	if len(layer.Features) != 1 || len(layer.Features[0].Geometry) > 0 || len(layer.Values) != 2 {
		t.Fatalf("the layer is %v", layer)
	}
	// A square degree at the equator, on WGS 84.
	for i, want := range []float64{12308.46e6, 443.77e3} {
		if got := layer.Values[i].GetDoubleValue(); math.Abs(got/want-1) > 1e-4 {
			t.Errorf("%s is %v, not %v", layer.Keys[i], got, want)
		}
	}
	if fields := f.describe(r.Layers).Layers[0].Fields; fields["plat:area"] != "Number" {
		t.Errorf("TileJSON lists %v", fields)
	}
	r.Format = PNG
	for _, form := range []string{"none", "middle"} {
		r.Geometry = form
		if _, _, err := f.Tile(t.Context(), r); !errors.Is(err, features.ErrInvalid) {
			t.Errorf("a picture with geometry=%s gives %v", form, err)
		}
	}
}

func TestALargeShapeIsRememberedOnlyUntilItChanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	f := newFixture(t, Options{})
	f.Close() // Each tile is drawn.
	r := withGeometry(maptile.Tile{}, "hull")
	r.Properties = []string{"plat:area"}
	for _, radius := range []float64{5, 5, 10} {
		g := geotest.Coast(rng, geo.Point{}, radius, 4*leastMemoVertices)
		f.put(feature(1, g))
		for range 2 {
			got := f.decode(r)[0]
			width := got.Geometry.Bound().Right() - got.Geometry.Bound().Left()
			wantWidth := (g.Bounds().MaxX - g.Bounds().MinX) / 360 * 4096
			wantArea := measure.Area(&g)
			if math.Abs(width-wantWidth) > 3 || math.Abs(got.Properties.MustFloat64("plat:area")/wantArea-1) > 1e-6 {
				t.Errorf("it is %v wide with %v, not %v with %v", width, got.Properties, wantWidth, wantArea)
			}
		}
	}
}
