package tiles

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"
	"github.com/paulmach/orb/planar"

	"plat/features"
	"plat/internal/geometry/geo"
)

func segment(id int, from, to geo.Point) features.Feature {
	return feature(id, geo.Geometry{Kind: geo.KindLineString, XY: []geo.Point{from, to}, Ends: []int32{2}})
}

func pointsOf(g orb.Geometry) []orb.Point {
	if p, ok := g.(orb.Point); ok {
		return []orb.Point{p}
	}
	return g.(orb.MultiPoint)
}

func TestATileOverItsBudgetKeepsAPointInEveryPixel(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	tile := maptile.New(1, 1, 2)
	var list []features.Feature
	unseen := map[[2]int]bool{}
	for i := range 60_000 {
		pixel := [2]int{rng.IntN(256), rng.IntN(256)}
		unseen[pixel] = true
		p := orb.Point{16*float64(pixel[0]) + 3 + 8*rng.Float64(), 16*float64(pixel[1]) + 3 + 8*rng.Float64()}
		list = append(list, pointFeature(i, lonLat(tile, p)))
	}
	occupied := len(unseen)
	drawn := newFixture(t, Options{}, list...).read(tile)
	for _, each := range drawn {
		for _, p := range pointsOf(each.Geometry) {
			delete(unseen, [2]int{int(p[0] / 16), int(p[1] / 16)})
		}
	}
	if len(unseen) > 0 || len(drawn) > occupied*3/4 {
		t.Errorf("%d of %d pixels have lost their points, among %d features", len(unseen), occupied, len(drawn))
	}
}

func TestThinnedLinesKeepTheirCourseAndTheirMixOfSlopes(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	tile := maptile.New(1, 1, 2)
	// As rivers are, when traced on a grid. The diagonals are the longest.
	steps := []orb.Point{{4, 0}, {0, 4}, {4, 4}, {4, -4}}
	starts := make([]orb.Point, 40_000)
	var list []features.Feature
	for i := range starts {
		from := orb.Point{1000 + 640*rng.Float64(), 1000 + 640*rng.Float64()}
		step := steps[i%len(steps)]
		starts[i] = from
		to := orb.Point{from[0] + step[0], from[1] + step[1]}
		list = append(list, segment(i, lonLat(tile, from), lonLat(tile, to)))
	}
	drawn := newFixture(t, Options{}, list...).read(tile)
	var slopes [4]int
	for _, each := range drawn {
		id := int(each.ID.(float64))
		slopes[id%len(steps)]++
		step := steps[id%len(steps)]
		end := orb.Point{starts[id][0] + step[0], starts[id][1] + step[1]}
		line := each.Geometry.(orb.LineString)
		if planar.DistanceFrom(line, starts[id]) > 1 || planar.DistanceFrom(line, end) > 1 {
			t.Fatalf("the line from %v to %v is drawn as %v", starts[id], end, line)
		}
	}
	for _, count := range slopes {
		if count < len(drawn)/10 || len(drawn) > len(list)/10 {
			t.Fatalf("the four slopes are kept %v times", slopes)
		}
	}
}

func TestAFinerMosaicIsNeverPaler(t *testing.T) {
	tile := at(0.5, 0.5, 5) // A mosaic is 23 pixels wide.
	var lastCover, lastInk float64
	for _, side := range []int{46, 70, 140} {
		f := newFixture(t, Options{}, mosaic(rand.New(rand.NewPCG(1, 1)), side)...)
		var cover, ink float64
		upright := 0
		drawn := f.read(tile)
		for _, each := range drawn {
			area := math.Abs(planar.Area(each.Geometry))
			cover += area
			if b := each.Geometry.Bound(); area == (b.Right()-b.Left())*(b.Top()-b.Bottom()) {
				upright++
			}
		}
		picture := f.picture(request(tile))
		for i := 3; i < len(picture.Pix); i += 4 {
			ink += float64(picture.Pix[i])
		}
		if cover <= lastCover || ink <= lastInk || upright > len(drawn)/4 {
			t.Errorf("%d polygons cover %v after %v, with ink %v after %v; %d of %d are rectangles",
				side*side, cover, lastCover, ink, lastInk, upright, len(drawn))
		}
		lastCover, lastInk = cover, ink
	}
}

func TestNoEdgeRunsAlongTheAntimeridian(t *testing.T) {
	const halves = "MULTIPOLYGON(((170 10,180 10,180 20,180 30,170 30,170 10)),((-180 10,-170 20,-180 30,-180 10)))"
	f := newFixture(t, Options{}, fromWKT(t, 1, halves))
	for z := range 12 {
		for _, lon := range []float64{-179.9999, 179.9999} {
			tile := at(lon, 20, z)
			drawn := f.read(tile)
			edge := inUnits(tile, orb.Point{lon, 20})
			edge[0] = 4096 * math.Round(edge[0]/4096)
			if !covered(drawn, orb.Point{edge[0] + 1, edge[1]}) || !covered(drawn, orb.Point{edge[0] - 1, edge[1]}) {
				t.Errorf("%v has a gap at %v", tile, edge)
			}
			for _, each := range drawn {
				if distance := planar.DistanceFrom(each.Geometry, edge); distance < 24 {
					t.Errorf("%v has an outline %v units from %v", tile, distance, edge)
				}
			}
		}
	}
}

func TestBoundsAlwaysHaveArea(t *testing.T) {
	f := newFixture(t, Options{})
	for _, text := range []string{"POINT(0 0)", "POINT(180 90)", "LINESTRING(5 1,5 9)", "LINESTRING(-180 -89,3 -88)"} {
		f.put(fromWKT(t, 1, text))
		b := f.describe(request(maptile.Tile{}).Layers).Bounds
		if b[0] >= b[2] || b[1] >= b[3] || b[0] < -180 || b[2] > 180 || b[1] < -mapEdge || b[3] > mapEdge {
			t.Errorf("%s has the bounds %v", text, b)
		}
	}
}

// QGIS draws a circle only at a radius that is a number.
func TestTheStyleHasDotsOfOnePlainSizeAtEachZoom(t *testing.T) {
	f := newFixture(t, Options{}, fromWKT(t, 1, "POINT(0 0)"))
	text, err := f.describe(request(maptile.Tile{}).Layers).Style()
	check(t, err)
	var style struct {
		Layers []struct {
			ID               string
			MinZoom, MaxZoom int
			Paint            struct {
				Radius float64 `json:"circle-radius"`
			}
		}
	}
	check(t, json.Unmarshal(text, &style))
	next := 0
	for _, l := range style.Layers {
		if !strings.HasPrefix(l.ID, "c-point") {
			continue
		}
		if l.MinZoom != next || l.Paint.Radius < 1.5 {
			t.Errorf("%+v follows zoom %d", l, next)
		}
		next = l.MaxZoom
	}
	if next != 0 || !strings.Contains(string(text), `"c-point"`) {
		t.Errorf("the dots end at zoom %d", next)
	}
}
