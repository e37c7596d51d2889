package ingest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"plat/features"
)

// twoSquares are the arcs of two neighbours: their border, and the rest of each.
const twoSquares = `"arcs":[[[1,0],[1,1]],[[1,1],[0,1],[0,0],[1,0]],[[1,0],[2,0],[2,1],[1,1]]]`

func topologyOf(arcs string, geometries ...string) string {
	return `{"type":"Topology",` + arcs + `,"objects":{"a":{"type":"GeometryCollection","geometries":[` +
		strings.Join(geometries, ",") + `]}}}`
}

const twoObjects = `{"type":"Topology","arcs":[],"objects":{"towns":{"type":"Point","coordinates":[1,2],"id":"t"},` +
	`"wells":{"geometries":[{"type":"Point","coordinates":[3,4]}],"type":"GeometryCollection"}}}`

var topoJSONSamples = []sample{
	{
		name: "neighbours",
		file: topologyOf(twoSquares,
			`{"type":"Polygon","arcs":[[0,1]],"id":"west","properties":{"n":1}}`, `{"id":2,"arcs":[[2,-1]],"type":"Polygon"}`),
		want: `"west" POLYGON ((1 0,1 1,0 1,0 0,1 0)) {"n":1}` + "\n2 POLYGON ((1 0,2 0,2 1,1 1,1 0)) null",
	},
	{
		name: "quantised, with the transform last",
		file: `{"objects":{"a":{"type":"GeometryCollection","geometries":[{"type":"MultiPoint","coordinates":[[2,2],[4,4]]},` +
			`{"type":"LineString","arcs":[-1]}]}},"arcs":[[[2,2,7],[2,0,8],[0,-2,9]]],` +
			`"transform":{"scale":[0.5,2],"translate":[10,20]},"type":"Topology"}`,
		want: "null MULTIPOINT ((11 24),(12 28)) null\nnull LINESTRING Z (12 20 9,12 24 8,11 24 7) null",
	},
	{
		name: "a collection within, and no geometry",
		file: topologyOf(twoSquares, `{"type":null,"properties":{"n":NaN}}`,
			`{"type":"GeometryCollection","geometries":[{"type":"MultiLineString","arcs":[[0],[-1]],"id":5},{"type":null}]}`),
		want: "null  {\"n\":null}\nnull GEOMETRYCOLLECTION (MULTILINESTRING ((1 0,1 1),(1 1,1 0))) null\n! not-finite 1",
	},
	{
		name: "missing coordinates",
		file: topologyOf(twoSquares, `{"type":"Point","coordinates":[null,null]}`, `{"type":"Point","coordinates":null}`),
		want: "null  null\nnull  null\n! no-geometry 2",
	},
	{name: "null arcs", file: topologyOf(twoSquares, `{"type":"Polygon","arcs":null}`), want: "null  null\n! no-geometry 1"},
	{
		name: "collapsed ring",
		file: topologyOf(`"arcs":[[[1,1],[1,1]]]`, `{"type":"Polygon","arcs":[[0]]}`),
		want: "null POLYGON ((1 1,1 1,1 1,1 1)) null\n! collapsed-path 1",
	},
	{
		name: "crs",
		file: topologyOf(mercator+`,"arcs":[]`, farEast),
		want: "null POINT (90 0) null",
	},
	{name: "two objects", file: twoObjects, want: "refused: set layer to one of towns, wells"},
	{name: "a geometry by name", file: twoObjects, options: Options{Layer: "towns"}, want: `"t" POINT (1 2) null`},
	{name: "a collection by name", file: twoObjects, options: Options{Layer: "wells"}, want: "null POINT (3 4) null"},
	{
		name:    "a name in Windows-1252",
		file:    strings.Replace(twoObjects, "wells", "caf\xe9s", 1),
		options: Options{Layer: "cafés"},
		want:    "null POINT (3 4) null",
	},
	{
		name: "numbers in quotes",
		file: topologyOf(`"transform":{"scale":["2","2"],"translate":["1","0"]},"arcs":[[["0","0"],["1","1"]]]`,
			`{"type":"LineString","arcs":["0"]}`),
		want: "null LINESTRING (1 0,3 2) null",
	},
	{name: "no such object", file: twoObjects, options: Options{Layer: "x"}, want: `refused: no layer "x"; set layer to one of towns`},
	{name: "in a zip", file: zipped(map[string]string{"a.topojson": topologyOf(`"arcs":[]`, lonePoint), "b.csv": ""}), want: "null POINT (1 2) null"},

	{name: "no such arc", file: topologyOf(twoSquares, `{"type":"LineString","arcs":[-4]}`), want: "refused: no arc -4; the topology has 3"},
	{name: "half an arc", file: topologyOf(twoSquares, `{"type":"LineString","arcs":[0.5]}`), want: "refused: no arc 0.5"},
	{name: "no arcs", file: topologyOf(twoSquares, `{"type":"Polygon"}`), want: `refused: a Polygon needs "arcs"`},
	{
		name: "bad arc",
		file: topologyOf(`"arcs":[[[1,2],[true,4]]]`, `{"type":"LineString","arcs":[0]}`),
		want: `refused: feature 1 at byte 103: expected a number, but found "true,4]]" (at byte 35)`,
	},
	{
		name:    "skipping",
		file:    topologyOf(twoSquares, `{"type":"LineString","arcs":[9]}`, lonePoint),
		options: Options{SkipInvalid: true},
		want:    "null POINT (1 2) null\n! skipped-invalid 1",
	},
	{name: "bad transform", file: topologyOf(`"transform":{"scale":[1]}`), want: `refused: needs a "scale"`},
	{name: "cut off", file: topologyOf(twoSquares, lonePoint)[:60], want: "refused: cut off"},
	{name: "two topologies", file: twoObjects + twoObjects, want: "refused: nothing after the topology"},
}

func TestTopoJSON(t *testing.T) { checkSamples(t, topoJSONSamples) }

func FuzzTopoJSON(f *testing.F) { fuzzFrom(f, topoJSONSamples) }

func TestTopologiesAreSpherical(t *testing.T) {
	file := topologyOf(`"arcs":[[[170,0],[-170,0]]]`, `{"type":"LineString","arcs":[0]}`)
	got, err := drain(NewReader(strings.NewReader(file), Options{}))
	if !strings.HasPrefix(got, "null MULTILINESTRING ((170 0,180 0),(-180 0,-170 0)) null") {
		t.Errorf("got %s, %v", got, err)
	}
}

// The type comes last, far past what recognition sees, and the index of arcs does not fit in memory.
func TestATopologyOfAMillionArcs(t *testing.T) {
	const arcs = 1<<20 + 5
	file := `{"arcs":[[[5,6],[7,8]],` + strings.Repeat("[[0,1],[2,3]],", arcs-2) + `[[7,8],[9,9]]],` +
		fmt.Sprintf(`"objects":{"a":{"type":"LineString","arcs":[0,%d]}},"type":"Topology"}`, arcs-1)
	dir := t.TempDir()
	checkSamples(t, []sample{{name: "arcs", file: file, options: Options{ScratchDir: dir}, want: "null LINESTRING (5 6,7 8,9 9) null"}})
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%d files are left", len(left))
	}
}

func TestRepeatedArcsCannotExpandWithoutLimit(t *testing.T) {
	arcs := `"arcs":[[[1,2],` + strings.Repeat(" ", 100_000) + `[3,4]]]`
	line := `{"type":"LineString","arcs":[0,-1]}`
	for name, file := range map[string]string{
		"in one feature": topologyOf(arcs, `{"type":"LineString","arcs":[`+strings.Repeat("0,-1,", 1000)+`0]}`),
		"in many":        topologyOf(arcs, strings.Repeat(line+",", 1000)+line),
	} {
		_, err := drain(NewReader(strings.NewReader(file), Options{SkipInvalid: true}))
		if !errors.Is(err, features.ErrTooLarge) || !strings.Contains(err.Error(), "arcs written out") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// The topology is a grid of cells with crooked sides, each of which is an arc that two cells share.
func TestTopoJSONAgreesWithGDAL(t *testing.T) {
	const cells, side = 40, 64
	rng := rand.New(rand.NewPCG(1, 2))
	var arcs, geometries []string
	for y := range cells + 1 {
		for x := range cells + 1 {
			along := 16 + rng.IntN(32)
			across := rng.IntN(9) - 4
			arcs = append(arcs,
				fmt.Sprintf("[[%d,%d],[%d,%d],[%d,%d]]", x*side, y*side, along, across, side-along, -across),
				fmt.Sprintf("[[%d,%d],[%d,%d],[%d,%d]]", x*side, y*side, across, along, -across, side-along))
			if x == cells || y == cells {
				continue
			}
			south := 2 * (y*(cells+1) + x)
			ring := fmt.Sprintf("[%d,%d,%d,%d]", south, south+3, ^(south + 2*(cells+1)), ^(south + 1))
			form := [...]string{`"LineString","arcs":%s`, `"Polygon","arcs":[%s]`, `"MultiPolygon","arcs":[[%s]]`}[rng.IntN(3)]
			geometries = append(geometries, fmt.Sprintf(`{"type":`+form+`,"properties":{"n":%d}}`, ring, south))
		}
	}
	members := `"transform":{"scale":[0.015625,0.0078125],"translate":[-3,50]},"arcs":[` + strings.Join(arcs, ",") + `]`
	checkAgainstGDAL(t, "grid.topojson", topologyOf(members, geometries...), "-select", "n")
}
