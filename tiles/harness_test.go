package tiles

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/maptile"
	sf "github.com/peterstace/simplefeatures/geom"

	"plat/features"
	"plat/index"
	"plat/internal/geometry/geo"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fixture has one collection, "c".
type fixture struct {
	t  testing.TB
	db *features.DB
	*Service
}

func newFixture(t testing.TB, options Options, list ...features.Feature) *fixture {
	db, err := features.Open(t.TempDir(), features.Options{})
	check(t, err)
	f := &fixture{t: t, db: db, Service: New(db, options)}
	t.Cleanup(func() {
		f.Close()
		check(t, db.Close())
	})
	f.replace(index.Hilbert, list)
	return f
}

func (f *fixture) replace(kind index.Kind, list []features.Feature) {
	source := func(yield func([]features.Feature, error) bool) { yield(slices.Clone(list), nil) }
	options := features.ImportOptions{Settings: features.Settings{Index: &kind}}
	_, err := f.db.Import(f.t.Context(), "c", source, options)
	check(f.t, err)
}

func (f *fixture) put(feature features.Feature) {
	_, err := f.db.Put(f.t.Context(), "c", feature, features.PutOptions{})
	check(f.t, err)
}

func feature(id int, g geo.Geometry) features.Feature {
	return features.Feature{
		ID:         features.IntID(int64(id)),
		Geometry:   features.Geometry(geo.Seal(g)),
		Properties: fmt.Appendf(nil, `{"n":"%x"}`, id*2654435761),
	}
}

func pointFeature(id int, p geo.Point) features.Feature {
	return feature(id, geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{p}})
}

func fromWKT(t testing.TB, id int, text string) features.Feature {
	g, err := features.ParseWKT(text)
	check(t, err)
	return features.Feature{ID: features.IntID(int64(id)), Geometry: g}
}

func request(tile maptile.Tile) Request {
	return Request{Layers: Layers{Collections: []string{"c"}}}.At(tile)
}

func at(lon, lat float64, z int) maptile.Tile {
	return maptile.At(orb.Point{lon, lat}, maptile.Zoom(z))
}

func (f *fixture) get(r Request) (tile *Tile, cached bool) {
	f.t.Helper()
	tile, cached, err := f.Tile(f.t.Context(), r)
	check(f.t, err)
	return tile, cached
}

func (f *fixture) picture(r Request) *image.NRGBA {
	r.Format = PNG
	tile, _ := f.get(r)
	picture, err := png.Decode(bytes.NewReader(tile.Data))
	check(f.t, err)
	return picture.(*image.NRGBA)
}

func (f *fixture) describe(layers Layers) *TileJSON {
	snapshot := f.db.Snapshot()
	defer snapshot.Close()
	doc, err := Describe(snapshot, layers)
	check(f.t, err)
	return doc
}

func (f *fixture) read(where maptile.Tile) []*geojson.Feature {
	f.t.Helper()
	return f.decode(request(where))
}

// decode reads a tile with orb, and has simplefeatures check each geometry.
// A wrong winding would make a hole of a shell.
func (f *fixture) decode(r Request) []*geojson.Feature {
	f.t.Helper()
	where := [3]int{r.Z, r.X, r.Y}
	tile, _ := f.get(r)
	if len(tile.Data) == 0 {
		return nil
	}
	if len(tile.Data) > MaxBytes {
		f.t.Errorf("%v has %d bytes", where, len(tile.Data))
	}
	layers, err := mvt.UnmarshalGzipped(tile.Data)
	check(f.t, err)
	buffered := orb.Bound{Min: orb.Point{-64, -64}, Max: orb.Point{4160, 4160}}
	for _, each := range layers[0].Features {
		_, err := sf.UnmarshalWKB(wkb.MustMarshal(each.Geometry))
		if err != nil || !buffered.Contains(each.Geometry.Bound().Max) {
			f.t.Fatalf("%v, feature %v: %v in %v", where, each.ID, err, each.Geometry.Bound())
		}
	}
	return layers[0].Features
}

// inUnits places a longitude and latitude on a tile, as orb has it.
func inUnits(tile maptile.Tile, p orb.Point) orb.Point {
	place := maptile.Fraction(p, tile.Z)
	return orb.Point{(place[0] - float64(tile.X)) * 4096, (place[1] - float64(tile.Y)) * 4096}
}

// lonLat converts a tile's units, with a formula of its own.
func lonLat(tile maptile.Tile, p orb.Point) geo.Point {
	n := math.Exp2(float64(tile.Z))
	x, y := (float64(tile.X)+p[0]/4096)/n, (float64(tile.Y)+p[1]/4096)/n
	return geo.Point{X: 360*x - 180, Y: 360/math.Pi*math.Atan(math.Exp(math.Pi*(1-2*y))) - 90}
}
