// Package sample makes random features for the engine's tests.
package sample

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/store/page"
)

// Item lies within about 0..10 each way. A few are null, and a few larger than a page.
func Item(rng *rand.Rand, id int) page.Item {
	g := geometry(rng)
	properties := fmt.Appendf(nil, `{"n":%d,"p%d":true}`, rng.IntN(100), rng.IntN(3))
	return page.Item{ID: []byte(strconv.Itoa(id)), Geometry: g, Properties: properties}
}

// Items have the ids 1 to n.
func Items(rng *rand.Rand, n int) []page.Item {
	list := make([]page.Item, n)
	for i := range list {
		list[i] = Item(rng, i+1)
	}
	return list
}

func geometry(rng *rand.Rand) geo.Geometry {
	centre := geo.Point{X: rng.Float64() * 10, Y: rng.Float64() * 10}
	switch kind := rng.IntN(200); {
	case kind == 0:
		return geotest.Star(rng, centre, 0.5, 4000)
	case kind < 6:
		return geo.Geometry{}
	case kind < 60:
		return geo.SegmentBox(centre, centre).Geometry()
	case kind < 110:
		return geo.Geometry{Kind: geo.KindLineString, XY: geotest.Star(rng, centre, 0.3, 8).XY[:5], Ends: []int32{5}}
	}
	return geotest.Star(rng, centre, 0.4*rng.Float64()+0.01, 3+rng.IntN(60))
}
