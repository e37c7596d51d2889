package features

import (
	"math/rand/v2"
	"slices"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
)

func twins(t testing.TB, list []Feature) []sf.Geometry {
	all := make([]sf.Geometry, len(list))
	for i := range list {
		if g := list[i].Geometry.flat(); g.Kind != geo.KindNone {
			all[i] = geotest.Twin(t, *g)
		}
	}
	return all
}

func TestBBoxAgreesWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	list := randomFeatures(rng, 800)
	c, all := importAll(t, openDB(t, t.TempDir()), "c", list), twins(t, list)
	for range 25 {
		x, y, size := rng.Float64()*10, rng.Float64()*10, []float64{0, 0.1, 1, 9}[rng.IntN(4)]
		window := geotest.Twin(t, geo.Box{MinX: x - size, MinY: y - size, MaxX: x + size, MaxY: y + size}.Geometry())
		var want []string
		for i, g := range all {
			if sf.Intersects(g, window) {
				want = append(want, list[i].ID.String())
			}
		}
		slices.Sort(want)
		got, result := query(t, c, Query{BBox: &Box{x - size, y - size, x + size, y + size}})
		if !slices.Equal(sortedIDs(got), want) || result.Matched != len(want) {
			t.Fatalf("%s: %d features, %d matched; want %d", window.AsText(), len(got), result.Matched, len(want))
		}
	}
}

func TestNearestAgreesWithLinearScanAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	anywhere := func() geo.Point {
		return geo.Point{X: []float64{-179, 179, rng.Float64()*358 - 179}[rng.IntN(3)], Y: []float64{88.9, -88.9, rng.Float64()*176 - 88}[rng.IntN(3)]}
	}
	var list []Feature
	for range 400 {
		list = append(list, Feature{Geometry: sealed(geotest.Star(rng, anywhere(), rng.Float64(), 3+rng.IntN(50)))})
	}
	c := importAll(t, openDB(t, t.TempDir()), "c", list)
	for i := range 30 {
		from := geotest.Star(rng, anywhere(), 1, 60)
		if i%5 > 0 {
			from = geo.SegmentBox(from.XY[i], from.XY[i]).Geometry()
		}
		var want []float64
		for _, f := range list {
			want = append(want, sphere.Metres(sphere.Between(shape.New(from), shape.New(*f.Geometry.flat()), 1)))
		}
		slices.Sort(want)
		found, err := c.Nearest(t.Context(), NearestQuery{From: sealed(from), K: 60})
		check(t, err)
		if !slices.EqualFunc(found, want[:60], func(n Neighbour, metres float64) bool { return n.Metres == metres }) {
			t.Fatalf("nearest to %v differs from a linear scan", from.XY[0])
		}
	}
}

func TestPagingSeesUntouchedFeaturesOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	db := openDB(t, t.TempDir())
	importAll(t, db, "c", randomFeatures(rng, 600))
	seen, touched := map[string]int{}, map[string]bool{}
	for q := (Query{Limit: 23}); ; {
		records, result := query(t, view(t, db, "c"), q)
		for _, id := range sortedIDs(records) {
			seen[id]++
		}
		if q.Cursor = result.Next; q.Cursor == "" {
			break
		}
		edits := []Feature{randomFeature(rng, 1+rng.IntN(700)), randomFeature(rng, 1+rng.IntN(700)), randomFeature(rng, 1+rng.IntN(700))}
		for _, f := range edits {
			touched[f.ID.String()] = true
		}
		_, err := db.Import(t.Context(), "c", source(edits[:1]), ImportOptions{Append: true})
		check(t, err)
		_, err = db.Put(t.Context(), "c", edits[1], PutOptions{})
		check(t, err)
		_ = db.Delete(t.Context(), "c", edits[2].ID, Condition{}) // It may not exist.
	}
	for n := range int64(600) {
		if id := IntID(n + 1).String(); !touched[id] && seen[id] != 1 {
			t.Errorf("feature %s came %d times", id, seen[id])
		}
	}
}
