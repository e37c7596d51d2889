package tiles

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"plat/features"
	"plat/index"
	"plat/internal/bridge"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

// No property index serves arithmetic, so "v + 0" has each feature read and tested.
func TestPropertyIndexesChangeNoTile(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	const count = 20_000
	centres := []geo.Point{{}, {X: 179.6, Y: -20}, {X: -179.6, Y: -20}}
	random := func(id int) features.Feature {
		c := centres[id%len(centres)]
		p := geo.Point{X: c.X + 0.6*rng.Float64() - 0.3, Y: c.Y + 4*rng.Float64() - 2}
		f := pointFeature(id, p)
		if id%4 == 0 {
			f = feature(id, geotest.Star(rng, p, min(0.01*rng.ExpFloat64(), 0.05), 4))
		}
		f.Properties = fmt.Appendf(nil, `{"v":%d,"w":%d}`, rng.IntN(count), rng.IntN(3))
		return f
	}
	list := make([]features.Feature, count)
	for i := range list {
		list[i] = random(i)
	}
	f := newFixture(t, Options{})
	most := func(filter string) int {
		snapshot := f.db.Snapshot()
		defer snapshot.Close()
		c, err := snapshot.Collection("c")
		check(t, err)
		sieve, err := bridge.NewSieve(t.Context(), c, filter, geo.Box{MinX: -180, MinY: -90, MaxX: 180, MaxY: 90})
		check(t, err)
		return sieve.Most()
	}
	// They pass a handful, under a quarter, and most; and one leaves a test that no index serves.
	filters := []string{"%s < 15", "%s < 70", "%s < 4500", "%s >= 3000", "%s < 4500 AND w + 0 <> 1"}
	for _, kind := range []index.Kind{index.Hilbert, index.RPlus, index.Quadtree} {
		f.replace(kind, list)
		for _, filter := range filters {
			indexed, scanned := fmt.Sprintf(filter, "v"), fmt.Sprintf(filter, "v + 0")
			if most(indexed) >= count || most(scanned) != count {
				t.Fatalf("%q passes at most %d, and %q %d", indexed, most(indexed), scanned, most(scanned))
			}
			for _, z := range []int{0, 1, 2 + rng.IntN(6)} {
				c := centres[rng.IntN(len(centres))]
				asked := request(at(c.X, c.Y, z))
				asked.Filter = indexed
				got, _ := f.get(asked)
				asked.Filter = scanned
				want, _ := f.get(asked)
				if !bytes.Equal(got.Data, want.Data) || got.Thinned != want.Thinned || z == 0 && len(got.Data) == 0 {
					t.Fatalf("%s, %s: tile %d/%d/%d has %d bytes, and %d with no index",
						kind, indexed, z, asked.X, asked.Y, len(got.Data), len(want.Data))
				}
			}
			for range 5 {
				f.put(random(rng.IntN(count)))
			}
		}
	}
}
