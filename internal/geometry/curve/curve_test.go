package curve

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

func flattened(t *testing.T, positions ...geo.Point) []geo.Point {
	t.Helper()
	g := geo.Geometry{XY: slices.Clone(positions)}
	if err := Flatten(&g, 0); err != nil {
		t.Fatal(err)
	}
	return g.XY
}

func TestArcsLieOnTheirCircleInBothDirections(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		centre := geo.Point{X: rng.Float64() * 1e6, Y: rng.Float64() * 1e6}
		radius := math.Pow(10, 1+3*rng.Float64())
		at := func(angle float64) geo.Point {
			return geo.Point{X: centre.X + radius*math.Cos(angle), Y: centre.Y + radius*math.Sin(angle)}
		}
		from := rng.Float64() * 7
		sweep := 0.1 + 6*rng.Float64()
		middle := at(from + sweep*(0.1+0.8*rng.Float64()))
		line := flattened(t, at(from), middle, at(from+sweep))
		length := 0.0
		for i, p := range line[1:] {
			edge := math.Hypot(p.X-line[i].X, p.Y-line[i].Y)
			length += edge
			off := math.Hypot(p.X-centre.X, p.Y-centre.Y) - radius
			if math.Abs(off) > 1e-6 || edge > radius*MaxStep {
				t.Fatalf("radius %v: position %d is %v off, after an edge of %v", radius, i+1, off, edge)
			}
		}
		if share := length / (radius * sweep); share < 0.9997 || share > 1 || !slices.Contains(line, middle) {
			t.Fatalf("the line has %v of the arc's length, or lacks its middle", share)
		}
		back := flattened(t, at(from+sweep), middle, at(from))
		slices.Reverse(back)
		if !slices.Equal(back, line) {
			t.Fatalf("backwards, %v is %v", line, back)
		}
	}
}

func TestWholeCircle(t *testing.T) {
	ring := flattened(t, geo.Point{X: -1}, geo.Point{X: 1}, geo.Point{X: -1})
	box := geo.BoxOf(ring)
	if ring[0] != ring[len(ring)-1] || box.MinY > -0.999 || box.MaxY < 0.999 || box.MaxY > 1 {
		t.Errorf("the circle has the bounds %v", box)
	}
}

func TestPositionsThatMakeNoArcStay(t *testing.T) {
	for _, positions := range [][]geo.Point{
		{{}, {X: 0.1, Y: 0.3}, {X: 0.3, Y: 0.9}},
		{{}, {X: 0.3, Y: 0.9}, {X: 0.1, Y: 0.3}},
		{{}, {}, {X: 1}},
		{{}, {}, {}},
		{{}, {X: math.Inf(1), Y: 1}, {X: 1}},
	} {
		if got := flattened(t, positions...); !slices.Equal(got, positions) {
			t.Errorf("%v became %v", positions, got)
		}
	}
}

func TestHeightsRiseAlongTheArc(t *testing.T) {
	g := geo.Geometry{XY: []geo.Point{{X: 9}, {X: 1}, {Y: 1}, {X: -1}}, Z: []float64{7, 0, 90, 180}}
	if err := Flatten(&g, 1); err != nil || len(g.Z) != len(g.XY) || g.Z[0] != 7 {
		t.Fatal(g, err)
	}
	for i := 1; i < len(g.XY); i++ {
		if degrees := math.Atan2(g.XY[i].Y, g.XY[i].X) * 180 / math.Pi; math.Abs(g.Z[i]-degrees) > 1e-9 {
			t.Errorf("the height at %v° is %v", degrees, g.Z[i])
		}
	}
}

func TestAnEvenCountIsRefused(t *testing.T) {
	g := geo.Geometry{XY: make([]geo.Point, 4)}
	if err := Flatten(&g, 0); !errors.Is(err, fault.ErrInvalid) {
		t.Error(err)
	}
}
