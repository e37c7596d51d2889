package mend_test

import (
	"math"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

func pathOf(kind geo.Kind, coordinates ...float64) *geo.Geometry {
	g := &geo.Geometry{Kind: kind}
	for i := 0; i < len(coordinates); i += 2 {
		g.Add(geo.Point{X: coordinates[i], Y: coordinates[i+1]}, math.NaN())
	}
	g.EndPath()
	if kind == geo.KindPolygon {
		g.EndPolygon()
	}
	return g
}

// travel is the degrees of longitude that all edges cover.
func travel(g *geo.Geometry) (sum float64) {
	for i := range g.Ends {
		path := g.Path(i)
		for k := range len(path) - 1 {
			sum += math.Abs(path[k+1].X - path[k].X)
		}
	}
	return sum
}

func TestLongEdges(t *testing.T) {
	const line, ring = geo.KindLineString, geo.KindPolygon
	const short, long = mend.ShortenedEdge, mend.KeptLongEdge
	type path = []float64
	thinBox := path{177, -20, -178, -20, -178, -16, 177, -16}
	polar := path{-170, -70, -60, -72, 60, -71, 170, -70}
	for name, c := range map[string]struct {
		kind     geo.Kind
		xy       path
		crossing mend.Crossing
		travel   float64
		repairs  mend.Repairs
	}{
		"a track":              {line, path{178, 0, 179.5, 1, -179.5, 2, -178, 3}, mend.Judge, 4, short},
		"there and back":       {line, path{-178, 0, -179, 0, 179, 1, -179, 2}, mend.Judge, 5, short},
		"a track with a gap":   {line, path{169.9, 0, 170, 0, -170, 0, -169.9, 0}, mend.Judge, 20.2, short},
		"a flight":             {line, path{-118, 34, -158, 21, 140, 36}, mend.Judge, 102, short},
		"a point on the seam":  {line, path{179, 0, 180, 0, -180, 0, -179, 0}, mend.Judge, 2, short},
		"0 to 360":             {line, path{358, 0, 359, 0, 1, 0, 2, 0}, mend.Judge, 4, short},
		"a track that is kept": {line, path{178, 0, 179, 1, -179, 2}, mend.Keep, 359, 0},
		"one edge":             {line, path{179, 0, -179, 0}, mend.Judge, 358, long},
		"one edge, split":      {line, path{179, 0, -179, 0}, mend.Split, 2, short},
		"the equator":          {line, path{-180, 0, 180, 0}, mend.Spherical, 360, 0},
		"an island":            {ring, path{178, 0, 179, -1, -179, -1, -178, 0, -179, 1, 179, 1}, mend.Judge, 8, short},
		"a thin box":           {ring, thinBox, mend.Judge, 710, long},
		"a thin box, split":    {ring, thinBox, mend.Split, 10, short},
		"a wide trapezium":     {ring, path{-170, -60, 170, -60, 160, 70, -160, 70}, mend.Judge, 680, long},
		"the world":            {ring, path{-180, -85, 180, -85, 180, 85, -180, 85}, mend.Spherical, 720, 0},
		"a ring's only one":    {ring, polar, mend.Split, 680, long},
		"a polar cap":          {ring, polar, mend.Spherical, 720, short},
		"along the pole":       {ring, path{-170, -90, -170, -70, 0, -70, 170, -70, 170, -90}, mend.Spherical, 680, 0},
		"back by the seam":     {ring, path{179, 0, -179, 0, -180, 1, 180, 2, 180, 3}, mend.Spherical, 4, short},
	} {
		g := pathOf(c.kind, c.xy...)
		repairs, err := mend.Across(t.Context(), g, c.crossing)
		if err != nil || math.Abs(travel(g)-c.travel) > 1e-9 || repairs&(short|long) != c.repairs {
			t.Errorf("%s: %v with repairs %b, %v: %s", name, travel(g), repairs, err, g.AppendGeoJSON(nil))
		}
	}
}

func TestASplitLineKeepsItsDigits(t *testing.T) {
	g := pathOf(geo.KindLineString, 178.1, 0, 179.1, 0, -179.1, 0, -10.123456789, 0, -0.1, 0)
	repairs, err := mend.Across(t.Context(), g, mend.Split)
	const want = `{"type":"MultiLineString","coordinates":[[[178.1,0],[179.1,0],[180,0]],` +
		`[[-180,0],[-179.1,0],[-10.123456789,0],[-0.1,0]]]}`
	if got := string(g.AppendGeoJSON(nil)); err != nil || got != want || repairs != mend.ShortenedEdge {
		t.Errorf("%s, with repairs %b, %v", got, repairs, err)
	}
}
