package tiles

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt/vectortile"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/maptile"
	"github.com/paulmach/orb/planar"

	"plat/features"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
)

func covered(drawn []*geojson.Feature, p orb.Point) bool {
	return slices.ContainsFunc(drawn, func(f *geojson.Feature) bool {
		switch g := f.Geometry.(type) {
		case orb.Polygon:
			return planar.PolygonContains(g, p)
		case orb.MultiPolygon:
			return planar.MultiPolygonContains(g, p)
		}
		return false
	})
}

func TestPolygonsShowWhereTheyAreAtEveryZoom(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shapes := []geo.Geometry{
		geotest.Coast(rng, geo.Point{X: 10, Y: 60}, 20, 30000),
		geotest.Star(rng, geo.Point{X: -70, Y: -20}, 30, 300),
	}
	for range 6 {
		g := geotest.Scribble(rng, geo.KindMultiPolygon, 9) // Long edges that cross, and that curve on the map.
		for i, p := range g.XY {
			g.XY[i] = geo.Point{X: p.X*40 - 160, Y: p.Y*20 - 80}
		}
		shapes = append(shapes, g)
	}
	f := newFixture(t, Options{})
	for _, g := range shapes {
		f.put(feature(1, g))
		truth := shape.New(g)
		for z := range MaxZoom + 1 {
			i := rng.IntN(len(g.Path(0)) - 1)
			edge := geo.Between(g.XY[i], g.XY[i+1], float64(rng.IntN(2))*rng.Float64())
			tile := at(edge.X, edge.Y, z)
			drawn := f.read(tile)
			for range 40 {
				p := orb.Point{rng.Float64() * 4096, rng.Float64() * 4096}
				low, high := lonLat(tile, orb.Point{p[0] - 4, p[1] + 4}), lonLat(tile, orb.Point{p[0] + 4, p[1] - 4})
				outline := shape.New(geo.Geometry{Kind: geo.KindMultiLineString, XY: g.XY, Ends: g.Ends})
				wrong := covered(drawn, p) != truth.Holds(lonLat(tile, p))
				if wrong && !outline.IntersectsBox(geo.SegmentBox(low, high)) {
					t.Fatalf("%v is wrong at %v, over a quarter of a pixel from any edge", tile, p)
				}
			}
		}
	}
}

func TestEdgesOfTheMapAndInsidesOfPolygons(t *testing.T) {
	f := newFixture(t, Options{},
		fromWKT(t, 1, "POLYGON((-180 -90,180 -90,180 -70,-180 -70,-180 -90))"),
		fromWKT(t, 2, "POINT(179.99 10)"),
		fromWKT(t, 3, "POLYGON((0 0,40 0,40 40,0 40,0 0),(10 10,20 10,20 20,10 20,10 10))"),
		fromWKT(t, 4, "GEOMETRYCOLLECTION(POINT(-50 50),LINESTRING(-51 50,-50 51),POLYGON((-52 50,-51 51,-52 51,-52 50)))"),
		fromWKT(t, 5, "MULTIPOLYGON(((100 30,100.001 30,100 30.001,100 30)),((101 30,101.001 30,101 30.001,101 30)))"))
	for tile, want := range map[maptile.Tile]string{
		maptile.New(3, 7, 3): "1 Polygon 4224×4224",
		maptile.New(0, 7, 3): "1 Polygon 32×4224, 1 Polygon 4192×4224",
		at(-179.9, 10, 5):    "2 Point 0×0",
		at(30, 30, 9):        "3 Polygon 4224×4224",
		at(15, 15, 9):        "",
		at(-51, 50, 3):       "4 LineString 91×143, 4 Point 0×0, 4 Polygon 91×143",
		at(100, 30, 2):       "2 Point 0×0, 5 MultiPolygon 52×4",
	} {
		var got []string
		for _, each := range f.read(tile) {
			b := each.Geometry.Bound()
			width, height := b.Right()-b.Left(), b.Top()-b.Bottom()
			got = append(got, fmt.Sprintf("%v %s %v×%v", each.ID, each.Geometry.GeoJSONType(), width, height))
		}
		slices.Sort(got)
		if strings.Join(got, ", ") != want {
			t.Errorf("%v has %q, want %s", tile, got, want)
		}
	}
}

func TestIDsAndProperties(t *testing.T) {
	own := fromWKT(t, math.MaxInt64, "POINT(0 0)")
	own.Properties = []byte(`{"big":9007199254740993,"low":-9223372036854775808,"top":18446744073709551615,` +
		`"x":0.1,"t":true,"no":null,"o":{"a":[1]},"x":2}`)
	named := fromWKT(t, 0, "POINT(1 0)")
	named.ID = features.StringID("way/1")
	f := newFixture(t, Options{}, own, named)
	r := request(maptile.Tile{})
	r.Format = Vector
	tile, _ := f.get(r)
	var decoded vectortile.Tile
	check(t, decoded.Unmarshal(tile.Data))
	layer := decoded.Layers[0]
	got := map[uint64]string{}
	for _, each := range layer.Features {
		for pair := range slices.Chunk(each.Tags, 2) {
			got[each.GetId()] += layer.Keys[pair[0]] + "=" + layer.Values[pair[1]].String()
		}
	}
	standIn := uint64(f.read(at(1, -0.001, 12))[0].ID.(float64))
	const want = `big=int_value:9007199254740993 low=sint_value:-9223372036854775808 top=uint_value:18446744073709551615 ` +
		`x=double_value:0.1 t=bool_value:true o=string_value:"{\"a\":[1]}" `
	if got[math.MaxInt64] != want || got[standIn] != `plat:id=string_value:"way/1" ` {
		t.Errorf("got %v", got)
	}
	if layer.GetVersion() != 2 || layer.GetName() != "c" {
		t.Errorf("the layer is %q, of version %d", layer.GetName(), layer.GetVersion())
	}
}

// mosaic returns side² quadrilaterals that tile 0..1 each way with no gap.
func mosaic(rng *rand.Rand, side int) (list []features.Feature) {
	corners := make([]geo.Point, (side+1)*(side+1))
	for i := range corners {
		column, row := i%(side+1), i/(side+1)
		corners[i] = geo.Point{
			X: (float64(column) + rng.Float64()/3) / float64(side),
			Y: (float64(row) + rng.Float64()/3) / float64(side),
		}
	}
	for i := range side * side {
		k := i/side*(side+1) + i%side
		ring := []geo.Point{corners[k], corners[k+1], corners[k+side+2], corners[k+side+1], corners[k]}
		g := geo.Geometry{Kind: geo.KindPolygon, XY: ring, Ends: []int32{5}, Polygons: []int32{1}}
		list = append(list, feature(i, g))
	}
	return list
}

func TestAThinnedMosaicHasNoGaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	f := newFixture(t, Options{}, mosaic(rng, 220)...)
	for _, z := range []int{3, 7, 8, 9} {
		tile := at(0.4, 0.4, z)
		drawn := f.read(tile)
		low, high := inUnits(tile, orb.Point{0.01, 0.69}), inUnits(tile, orb.Point{0.69, 0.01})
		for range 60 {
			p := orb.Point{low[0] + rng.Float64()*(high[0]-low[0]), low[1] + rng.Float64()*(high[1]-low[1])}
			if !covered(drawn, p) {
				t.Fatalf("%v has a gap at %v", tile, p)
			}
		}
		if made, _ := f.get(request(tile)); made.Thinned == "" {
			t.Errorf("%v, of %d features and %d bytes, does not say that it was thinned",
				tile, len(drawn), len(made.Data))
		}
	}
}

func TestHeavyTilesKeepToTheBudget(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	anywhere := func() geo.Point { return geo.Point{X: rng.Float64() * 170, Y: rng.Float64() * 80} }
	noise := func(n int) []byte {
		text := make([]byte, n)
		for i := range text {
			text[i] = byte('a' + rng.IntN(26))
		}
		return fmt.Appendf(nil, `{"kept":1,"text":"%s"}`, text)
	}
	var lines, essays, points []features.Feature
	for i := range 45000 {
		line := geo.Geometry{Kind: geo.KindLineString, XY: []geo.Point{anywhere(), anywhere()}, Ends: []int32{2}}
		lines = append(lines, feature(i, line))
		points = append(points, pointFeature(i, anywhere()))
	}
	for i := range 200 {
		essays = append(essays, feature(i, geotest.Star(rng, anywhere(), 2, 5)))
		essays[i].Properties = noise(8000)
	}
	lonely := fromWKT(t, 1e6, "POINT(179 84)")
	f := newFixture(t, Options{})
	for name, c := range map[string]struct {
		list  []features.Feature
		least int
	}{"lines": {lines, 5000}, "points": {points, 10000}, "essays": {essays, 201}} {
		f.replace(index.Hilbert, append(c.list, lonely))
		drawn := f.read(maptile.New(1, 0, 1))
		tile, _ := f.get(request(maptile.New(1, 0, 1)))
		hasLonely := slices.ContainsFunc(drawn, func(f *geojson.Feature) bool { return f.ID == 1e6 })
		if len(drawn) < c.least || tile.Thinned == "" || !hasLonely {
			t.Errorf("%s: %d features in %d bytes, thinned as %q", name, len(drawn), len(tile.Data), tile.Thinned)
		}
	}
}

func TestTheSameDataGivesTheSameBytes(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	list := mosaic(rng, 70)
	for i := range 3000 {
		p := geo.Point{X: float64(rng.IntN(40)) / 30, Y: float64(rng.IntN(40)) / 30}
		list = append(list, pointFeature(10000+i, p))
	}
	f := newFixture(t, Options{}, list...)
	all := func() (data []byte) {
		for z := range 10 {
			tile, _ := f.get(request(at(0.7, 0.7, z)))
			data = append(data, tile.Data...)
		}
		return data
	}
	want := all()
	for _, kind := range index.Kinds() {
		rng.Shuffle(len(list), func(i, k int) { list[i], list[k] = list[k], list[i] })
		f.replace(kind, list[20:])
		for _, each := range list[:20] {
			f.put(each)
		}
		if !bytes.Equal(all(), want) {
			t.Errorf("%s, with another history, gives other tiles", kind)
		}
	}
}
