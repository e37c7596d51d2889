package repair

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/tiles/internal/clip"
	"plat/tiles/internal/grid"
)

// asPolygons groups rings as a tile's reader does: by the sign of their area.
func asPolygons(p *grid.Paths) geo.Geometry {
	g := geo.Geometry{Kind: geo.KindMultiPolygon}
	for i := range p.Ends {
		ring := p.Path(i)
		if i > 0 && grid.Area(ring) > 0 {
			g.EndPolygon()
		}
		for _, point := range append(slices.Clone(ring), ring[0]) {
			g.XY = append(g.XY, geo.Point{X: float64(point.X), Y: float64(point.Y)})
		}
		g.EndPath()
	}
	if len(p.Ends) > 0 {
		g.EndPolygon()
	}
	return g
}

func scribbles(rng *rand.Rand, rings, points, side int) *grid.Paths {
	var p grid.Paths
	for range rings {
		reach := 2 + rng.IntN(side-1)
		x, y := rng.IntN(side-reach+1)-3, rng.IntN(side-reach+1)-3
		for range 3 + rng.IntN(points) {
			p.Add(grid.Point{X: int32(x + rng.IntN(reach)), Y: int32(y + rng.IntN(reach))})
		}
		p.EndRing()
	}
	return &p
}

// checkRepair wants valid polygons that agree with the input wherever that is over slack from an edge.
func checkRepair(t *testing.T, rng *rand.Rand, before geo.Geometry, after *grid.Paths, side int, slack float64) {
	t.Helper()
	got := asPolygons(after)
	err := geotest.Twin(t, got).Validate()
	startsWithHole := len(after.Ends) > 0 && grid.Area(after.Path(0)) <= 0
	if err != nil || startsWithHole {
		t.Fatalf("%s became %s: %v", before.AppendGeoJSON(nil), got.AppendGeoJSON(nil), err)
	}
	outline := geotest.Twin(t, geo.Geometry{Kind: geo.KindMultiLineString, XY: before.XY, Ends: before.Ends})
	for range 10 {
		p := geo.Point{X: rng.Float64()*float64(side) - 3, Y: rng.Float64()*float64(side) - 3}
		if shape.New(before).Holds(p) == shape.New(got).Holds(p) {
			continue
		}
		if distance, _ := sf.Distance(outline, sf.XY(p).AsPoint().AsGeometry()); distance > slack {
			t.Fatalf("%s became %s, which differs at %v", before.AppendGeoJSON(nil), got.AppendGeoJSON(nil), p)
		}
	}
}

func TestAnyRingsBecomeValidPolygons(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var r Repairer
	for i := range 12000 {
		side := []int{4, 7, 12, 40, 4000}[i%5]
		p := scribbles(rng, 1+rng.IntN(4), 1+rng.IntN(9), side)
		before := asPolygons(p)
		r.Polygons(new(halt.Meter), p, 1)
		checkRepair(t, rng, before, p, side, 0.71)
	}
}

func TestRasterisedRingsAreValid(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	r := Repairer{meter: new(halt.Meter)}
	for range 1500 {
		p := scribbles(rng, 2, 12, 40)
		side := int32(1 + rng.IntN(4))
		if len(p.Ends) == 0 {
			continue
		}
		before := asPolygons(p)
		r.rasterise(p, side)
		r.trace(p)
		r.nest(p)
		checkRepair(t, rng, before, p, 40, 1.5*float64(side))
	}
}

func TestClippedRingsAreUnfolded(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	var r Repairer
	var clipper clip.Clipper
	unfolded := 0
	const rounds = 3000
	for i := range rounds {
		side := []float64{12, 60, 4000}[i%3]
		star := geotest.Star(rng, geo.Point{X: side / 2, Y: side / 2}, side/2, 6+rng.IntN(40))
		// The box cuts the star on one side, and now and then on two.
		edges := [4]float64{0, 0, side, side}
		for range 1 + i%4/3 {
			k := rng.IntN(4)
			edges[k] = math.Round(side * (0.6 + 0.3*rng.Float64() - 0.5*float64(k/2)))
		}
		var p grid.Paths
		box := geo.Box{MinX: edges[0], MinY: edges[1], MaxX: edges[2], MaxY: edges[3]}
		for _, point := range clipper.Ring(star.Path(0), box) {
			p.Add(grid.Point{X: int32(point.X), Y: int32(point.Y)})
		}
		p.EndRing()
		if len(p.Ends) == 0 {
			continue
		}
		before := asPolygons(&p)
		slack := 0.71
		trial := grid.Paths{Points: slices.Clone(p.Points), Ends: slices.Clone(p.Ends)}
		if !r.isSimple(p.Points) && r.unfold(&trial) {
			unfolded++
			slack = 0
		}
		r.Polygons(new(halt.Meter), &p, 1)
		checkRepair(t, rng, before, &p, int(side), slack)
	}
	if unfolded < rounds/10 {
		t.Errorf("only %d rings were unfolded", unfolded)
	}
}
