package overlay

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
)

// seeded gives other cases for another PLAT_SEED.
func seeded() *rand.Rand {
	seed, _ := strconv.ParseUint(os.Getenv("PLAT_SEED"), 10, 64)
	return rand.New(rand.NewPCG(seed, 3))
}

func moved(g geo.Geometry, place func(geo.Point) geo.Point) geo.Geometry {
	g.XY = slices.Clone(g.XY)
	for i, p := range g.XY {
		g.XY[i] = place(p)
	}
	for i := range g.Ends {
		if ring := g.Path(i); g.Kind.Dimension() == 2 {
			ring[len(ring)-1] = ring[0]
		}
	}
	return g
}

// family makes polygons about one unit across, whose edges all but coincide.
type family func(rng *rand.Rand) []geo.Geometry

func copies(rng *rand.Rand, vary func(geo.Geometry) geo.Geometry) []geo.Geometry {
	model := geotest.Star(rng, geo.Point{}, 1, 3+rng.IntN(6))
	list := make([]geo.Geometry, 2+rng.IntN(10))
	for i := range list {
		list[i] = vary(model)
	}
	return list
}

var families = []struct {
	name string
	make family
}{
	{"densified", func(rng *rand.Rand) []geo.Geometry {
		return copies(rng, func(g geo.Geometry) geo.Geometry { return geotest.Subdivide(g, 1+rng.IntN(12)) })
	}},
	{"shaken", func(rng *rand.Rand) []geo.Geometry {
		noise := math.Pow(10, -16+5*rng.Float64())
		shake := func(p geo.Point) geo.Point {
			return geo.Point{X: p.X + noise*rng.NormFloat64(), Y: p.Y + noise*rng.NormFloat64()}
		}
		return copies(rng, func(g geo.Geometry) geo.Geometry { return moved(geotest.Subdivide(g, 1+rng.IntN(3)), shake) })
	}},
	{"slivers through a point", func(rng *rand.Rand) []geo.Geometry {
		list := make([]geo.Geometry, 2+rng.IntN(20))
		spread := math.Pow(10, -14*rng.Float64())
		for i := range list {
			sin, cos := math.Sincos(1 + 3*spread*rng.Float64())
			box := geo.Box{MinX: -rng.Float64(), MaxX: rng.Float64(), MaxY: math.Pow(10, -8-8*rng.Float64())}
			list[i] = moved(box.Geometry(), func(p geo.Point) geo.Point {
				return geo.Point{X: p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos}
			})
		}
		return list
	}},
	{"scribbles on a grid", func(rng *rand.Rand) []geo.Geometry {
		list := make([]geo.Geometry, 2+rng.IntN(6))
		for i := range list {
			g := geotest.Subdivide(geotest.Scribble(rng, geo.KindMultiPolygon, 5), 1+rng.IntN(5))
			list[i] = moved(g, func(p geo.Point) geo.Point { return geo.Point{X: p.X / 3, Y: p.Y / 7} })
		}
		return list
	}},
}

// places are where a family is put, and at what size.
var places = []struct{ x, y, size float64 }{
	{0, 0, 1}, {10.3, 50.7, 0.1}, {-179, 88, 0.7}, {120, 0, 1e-7}, {0, 0, 1e-30}, {3e6, 5e6, 1e4}, {0, 0, 1e15},
}

// eachHardCase visits near-coincident polygons, with the area by which two right answers may differ.
func eachHardCase(count int, visit func(name string, shapes []*shape.Shape, tolerance float64)) {
	rng := seeded()
	for i := range count {
		f, place := families[i%len(families)], places[i%len(places)]
		var shapes []*shape.Shape
		for _, g := range f.make(rng) {
			shapes = append(shapes, shape.New(moved(g, func(p geo.Point) geo.Point {
				return geo.Point{X: place.x + p.X*place.size, Y: place.y + p.Y*place.size}
			})))
		}
		tolerance := 1e-10 * place.size * (place.size + math.Abs(place.x) + math.Abs(place.y))
		visit(fmt.Sprintf("case %d, %s", i, f.name), shapes, tolerance)
	}
}

// judge collects cases for testdata/geos.py.
type judge struct {
	t     *testing.T
	cases bytes.Buffer
}

func (j *judge) add(name string, inputs []*shape.Shape, union, intersection geo.Geometry, tolerance float64) {
	var texts []json.RawMessage
	for _, s := range inputs {
		texts = append(texts, s.AppendGeoJSON(nil))
	}
	err := json.NewEncoder(&j.cases).Encode(map[string]any{
		"name": name, "inputs": texts, "tolerance": tolerance,
		"union":        json.RawMessage(union.AppendGeoJSON(nil)),
		"intersection": json.RawMessage(intersection.AppendGeoJSON(nil)),
	})
	if err != nil {
		j.t.Fatal(err)
	}
}

func (j *judge) rule() {
	command := exec.CommandContext(j.t.Context(), geotest.Python(j.t, "osgeo"), "testdata/geos.py")
	command.Stdin = &j.cases
	if out, err := command.CombinedOutput(); err != nil || len(out) > 0 {
		j.t.Errorf("%v\n%s", err, out)
	}
}

func TestNearCoincidentEdgesAgreeWithGEOS(t *testing.T) {
	geos := judge{t: t}
	eachHardCase(560, func(name string, shapes []*shape.Shape, tolerance float64) {
		union, errUnion := Union(t.Context(), shapes)
		both, errBoth := Intersection(t.Context(), shapes[0], shapes[1])
		if errUnion != nil || errBoth != nil {
			t.Fatalf("%s: %v, %v", name, errUnion, errBoth)
		}
		geos.add(name, shapes, union, both, tolerance)
	})
	geos.rule()
}

// Few inputs get as far as snap rounding, so here it is given them all, and must leave nothing to cut.
func TestSnapRoundingAloneNodesEverything(t *testing.T) {
	geos := judge{t: t}
	eachHardCase(280, func(name string, shapes []*shape.Shape, tolerance float64) {
		j := newJob(t.Context())
		g := j.newArrangement()
		overlaid := func(r rule, add func()) geo.Geometry {
			g.edges = g.edges[:0]
			add()
			g.snapRound(len(g.edges))
			g.cuts = cuts{}
			for i := range g.edges {
				for k := range i {
					if g.cutAtVertices(int32(k), int32(i)) || g.cuts.count() > 0 {
						t.Fatalf("%s: %v meets %v", name, g.edges[i].segment, g.edges[k].segment)
					}
				}
			}
			g.sweep(r)
			return j.assemble(&result{area: g.polygons()})
		}
		union := overlaid(anySolid, func() {
			for _, s := range shapes {
				g.add(shape.New(j.unite([]*shape.Shape{s})), 0, everywhere)
			}
		})
		both := overlaid(rule{both: true}, func() {
			g.add(shapes[0], 0, everywhere)
			g.add(shapes[1], 1, everywhere)
		})
		geos.add(name, shapes, union, both, tolerance)
	})
	geos.rule()
}

func TestSnapRoundingKeepsVerticesThatAreInNoTrouble(t *testing.T) {
	star := geotest.Star(seeded(), geo.Point{X: 10.3, Y: 50.7}, 1, 100)
	g := newJob(t.Context()).newArrangement()
	g.add(shape.New(star), 0, everywhere)
	g.snapRound(len(g.edges))
	for _, e := range g.edges {
		if !slices.Contains(star.XY, e.a) || !slices.Contains(star.XY, e.b) {
			t.Fatalf("%v has moved", e.segment)
		}
	}
}
