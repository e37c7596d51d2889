package tiles

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/maptile"

	"plat/features"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

// piles returns copies of a mosaic, each moved by a part of a polygon's width.
func piles(rng *rand.Rand, side, copies int) (list []features.Feature) {
	original := mosaic(rng, side)
	for range copies {
		dx, dy := rng.Float64()/float64(side), rng.Float64()/float64(side)
		for _, f := range original {
			g := *geo.Unseal((*geo.Sealed)(&f.Geometry))
			g.XY = slices.Clone(g.XY)
			for i, p := range g.XY {
				g.XY[i] = geo.Point{X: p.X + dx, Y: p.Y + dy}
			}
			list = append(list, feature(len(list), g))
		}
	}
	return list
}

// A filter, even one that all pass, makes a tile go through the features one by one.
func TestSketchesChangeNoTile(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	// Clusters around a tile's corner, the end of its buffer at zoom 6, the antimeridian and the top of the map.
	centres := []geo.Point{{}, {X: 0.088, Y: 41}, {X: 179.8, Y: -20}, {X: -179.8, Y: -20}, {X: 40, Y: 85}}
	random := func(id int) features.Feature {
		c := centres[id%len(centres)]
		spread := 0.03 * float64(1+id%3)
		p := geo.Point{X: c.X + (2*rng.Float64()-1)*spread, Y: c.Y + (2*rng.Float64()-1)*spread}
		if id%7 == 0 {
			return pointFeature(id, p)
		}
		return feature(id, geotest.Star(rng, p, 0.0002*rng.ExpFloat64()*float64(1+id%97/90*40), 3))
	}
	list := make([]features.Feature, 45_000)
	for i := range list {
		list[i] = random(i)
	}
	f := newFixture(t, Options{})
	for _, kind := range []index.Kind{index.Hilbert, index.RPlus, index.KD, index.Quadtree, index.Grid} {
		f.replace(kind, list)
		// Tiles make their own sketches in the first round, and find them ready in the second.
		for range 2 {
			for z := 0; z < 12; z += 1 + rng.IntN(2) {
				for _, c := range centres {
					plain := request(at(c.X, min(c.Y, 85), z))
					filtered := plain
					filtered.Filter = "true"
					got, _ := f.get(plain)
					want, _ := f.get(filtered)
					if !bytes.Equal(got.Data, want.Data) || len(got.Data) == 0 {
						t.Fatalf("%s: tile %d/%d/%d has %d bytes, and %d with a filter",
							kind, z, plain.X, plain.Y, len(got.Data), len(want.Data))
					}
				}
			}
			for id := range 20 {
				f.put(random(id))
			}
			f.sketchAll(t.Context())
			f.put(random(0))
		}
	}
}

func TestAPileIsThinnedWithoutGaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	const side, copies = 50, 10
	f := newFixture(t, Options{}, piles(rng, side, copies)...)
	tile := at(0.5, 0.5, 7) // A polygon is about two pixels wide.
	drawn := f.read(tile)
	if len(drawn) > 4*side*side {
		t.Errorf("%d of %d features are drawn", len(drawn), copies*side*side)
	}
	for range 300 {
		p := inUnits(tile, orb.Point{0.05 + 0.9*rng.Float64(), 0.05 + 0.9*rng.Float64()})
		if !covered(drawn, p) {
			t.Fatalf("there is a gap at %v", p)
		}
	}
}

// Gathered points are placed from their index boxes, unless the collection has other geometry too.
// At zoom 14 such a box is about a unit wide, and often leaves a doubt.
func TestGatheredPointsLieWhereTheirFeaturesDo(t *testing.T) {
	for _, tile := range []maptile.Tile{maptile.New(0, 1, 2), at(170, 60, 14)} {
		rng := rand.New(rand.NewPCG(5, uint64(tile.Z)))
		var list []features.Feature
		for i := range 60_000 {
			p := lonLat(tile, orb.Point{4300*rng.Float64() - 100, 4300*rng.Float64() - 100})
			if p.X < -180 {
				p.X += 360
			}
			if i%50 == 0 {
				near := geo.Point{X: p.X, Y: p.Y + 1e-6}
				list = append(list, feature(i, geo.Geometry{Kind: geo.KindMultiPoint, XY: []geo.Point{p, near}}))
			} else {
				list = append(list, pointFeature(i, p))
			}
		}
		f := newFixture(t, Options{}, list...)
		placed, _ := f.get(request(tile))
		isGroup := func(each *geojson.Feature) bool { return len(pointsOf(each.Geometry)) > 2 }
		if !slices.ContainsFunc(f.read(tile), isGroup) {
			t.Fatalf("%v has no gathered points: %s", tile, placed.Thinned)
		}
		f.replace(index.Hilbert, append(list, fromWKT(t, len(list), "LINESTRING (60 -60, 61 -61)")))
		read, cached := f.get(request(tile))
		if cached || !bytes.Equal(placed.Data, read.Data) {
			t.Errorf("%v differs when every point is read; cached: %v", tile, cached)
		}
	}
}
