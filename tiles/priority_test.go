package tiles

import (
	"bytes"
	"fmt"
	"math"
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

func (f *fixture) prefer(property string) {
	check(f.t, f.db.Configure(f.t.Context(), "c", features.Settings{PriorityProperty: &property}))
}

func idsOf(drawn []*geojson.Feature) (ids []int) {
	for _, each := range drawn {
		ids = append(ids, int(each.ID.(float64)))
	}
	slices.Sort(ids)
	return ids
}

func TestEachPixelGoesToItsHighestPriorityAsThatChanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	tile := maptile.New(1, 1, 2)
	const side = 12
	list := make([]features.Feature, 20_000)
	values := make([][2]int, len(list))
	deal := func(id int) {
		// These are too close for a float32 to tell apart.
		values[id] = [2]int{1<<50 + rng.IntN(1<<28), -rng.IntN(1 << 40)}
		list[id].Properties = fmt.Appendf(nil, `{"a":%d,"b":%d}`, values[id][0], values[id][1])
	}
	for id := range list {
		column, row := id%side, id/side%side
		p := orb.Point{16*float64(50+column) + 2 + 12*rng.Float64(), 16*float64(50+row) + 2 + 12*rng.Float64()}
		list[id] = pointFeature(id, lonLat(tile, p))
		deal(id)
	}
	best := func(property int) []int {
		winners := make([]int, side*side)
		for id := range list {
			if pixel := id % len(winners); id == pixel || values[id][property] > values[winners[pixel]][property] {
				winners[pixel] = id
			}
		}
		slices.Sort(winners)
		return winners
	}
	f := newFixture(t, Options{}, list...)
	f.read(tile)
	for _, kind := range []index.Kind{index.Hilbert, index.RPlus, index.Quadtree} {
		f.replace(kind, list)
		for _, property := range []int{0, 1, 0} {
			for _, setting := range []string{"", "ab"[property : property+1]} {
				f.prefer(setting)
				// The winners get new values, and stay where they are.
				for _, id := range best(property)[:4] {
					deal(id)
					f.put(list[id])
					if setting != "" && !slices.Equal(idsOf(f.read(tile)), best(property)) {
						t.Fatalf("%s, by %s: other points won", kind, setting)
					}
				}
			}
		}
	}
}

func TestPrioritiesOfEachType(t *testing.T) {
	rising := []string{
		`null`, `-1e999`, `"-3"`, `false`, `0.5`, `true`, `"9"`, `10`, `"2001-01-01"`, `"2001-01-01T00:00:01Z"`,
		`1e999`, `"A"`, `"AB"`, `"B"`,
	}
	var list []features.Feature
	for i := range sparse + 1 {
		list = append(list, pointFeature(100+i, geo.Point{X: 1, Y: 1}))
	}
	list[0].Properties = []byte(`{"p":[1]}`)
	f := newFixture(t, Options{}, list...)
	f.prefer("p")
	for i, value := range rising {
		next := pointFeature(i, geo.Point{X: 1, Y: 1})
		next.Properties = fmt.Appendf(nil, `{"p":%s}`, value)
		f.put(next)
		if got := idsOf(f.read(maptile.Tile{})); len(got) != 1 || (got[0] == i) != (value != "null") {
			t.Errorf("after %s, the tile has %v", value, got)
		}
	}
	f.put(fromWKT(t, 50, "LINESTRING(0.9 0.9,1.2 1.2)"))
	f.put(fromWKT(t, 51, "POLYGON((1 1,1.01 1,1 1.01,1 1))"))
	for name, want := range map[string]int{"plat:length": 50, "plat:area": 51} {
		f.prefer(name)
		if got := idsOf(f.read(maptile.Tile{})); !slices.Equal(got, []int{want}) {
			t.Errorf("by %s, the tile has %v", name, got)
		}
	}
}

func TestAMainRiverStaysWholeInATileOverItsBudget(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	tile := maptile.New(1, 1, 2)
	const reaches = 190
	var list []features.Feature
	for id := range 50_000 {
		from := orb.Point{4000 * rng.Float64(), 4000 * rng.Float64()}
		flow := rng.Float64()
		if id < reaches {
			from = orb.Point{20 * float64(id), 2000}
			flow += 5
		}
		list = append(list, segment(id, lonLat(tile, from), lonLat(tile, orb.Point{from[0] + 20, from[1]})))
		list[id].Properties = fmt.Appendf(nil, `{"flow":%v}`, flow)
	}
	f := newFixture(t, Options{}, list...)
	f.prefer("flow")
	drawn := f.read(tile)
	whole := 0
	for _, each := range drawn {
		line, alone := each.Geometry.(orb.LineString)
		if each.Properties.MustFloat64("flow") > 5 && alone && math.Abs(line[1][0]-line[0][0]) >= 16 {
			whole++
		}
	}
	if whole != reaches || len(drawn) > len(list)/2 {
		t.Errorf("%d of %d reaches are drawn as they are, among %d features", whole, reaches, len(drawn))
	}
}

func TestCountsAddUpWhateverTheIndexOrTheFilter(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	list := make([]features.Feature, 30_000)
	for id := range list {
		p := geo.Point{X: 3.1 + 2*rng.Float64(), Y: 3.1 + 2*rng.Float64()}
		list[id] = pointFeature(id, p)
		if id%3 > 0 {
			list[id] = feature(id, geotest.Star(rng, p, min(0.004*rng.ExpFloat64(), 0.05), 4))
		}
		list[id].Properties = fmt.Appendf(nil, `{"v":%d,"text":"%x"}`, id%5, []uint64{rng.Uint64(), rng.Uint64()})
	}
	f := newFixture(t, Options{})
	known := map[string][]byte{}
	for _, kind := range []index.Kind{index.Hilbert, index.RPlus, index.KDB, index.Grid} {
		f.replace(kind, list)
		for _, priority := range []string{"", "v"} {
			f.prefer(priority)
			for _, z := range []int{0, 3, 5, 6} { // One tile has them all.
				for filter, want := range map[string]int{"": len(list), "v < 4": len(list) * 4 / 5} {
					asked := request(at(4, 4, z))
					asked.Properties = []string{"plat:count", "text"}
					asked.Filter = filter
					tile, _ := f.get(asked)
					name := fmt.Sprintf("zoom %d, by %q, where %q", z, priority, filter)
					if known[name] == nil {
						known[name] = tile.Data
						checkCounts(t, name, f.decode(asked), want)
					}
					if !bytes.Equal(tile.Data, known[name]) {
						t.Errorf("%s: %s gives other bytes", name, kind)
					}
				}
			}
		}
	}
}

func checkCounts(t *testing.T, name string, drawn []*geojson.Feature, want int) {
	t.Helper()
	sum := 0
	for _, each := range drawn {
		count := each.Properties.MustInt("plat:count")
		if count < 1 {
			t.Fatalf("%s: feature %v stands for %d", name, each.ID, count)
		}
		sum += count
	}
	if sum != want || len(drawn) == want {
		t.Errorf("%s: %d features stand for %d, not %d", name, len(drawn), sum, want)
	}
}
