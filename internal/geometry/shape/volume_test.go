package shape_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
	"plat/internal/halt"
)

func TestIntersectsVolume(t *testing.T) {
	volume := shape.Volume{Box: geo.Box{MinX: 4, MinY: 4, MaxX: 6, MaxY: 6}, Low: 10, High: 20}
	for text, want := range map[string]bool{
		"POINT (5 5)":                    true,
		"POINT Z (6 4 20)":               true,
		"POINT Z (5 5 21)":               false,
		"MULTIPOINT Z (5 5 0, 9 9 15)":   false,
		"LINESTRING Z (5 5 0, 5 5 99)":   true,
		"LINESTRING Z (0 5 0, 10 5 30)":  true,
		"LINESTRING Z (0 5 0, 10 5 100)": false, // It passes both the box and the heights, but not at once.

		"POLYGON Z ((0 0 20, 9 0 20, 9 9 20, 0 9 20, 0 0 20))":                                           true,
		"POLYGON Z ((0 0 21, 9 0 21, 9 9 21, 0 9 21, 0 0 21))":                                           false,
		"POLYGON Z ((0 5 0, 9 5 0, 9 5 99, 0 5 99, 0 5 0))":                                              true, // A wall.
		"POLYGON Z ((0 5 0, 9 5 0, 9 5 99, 0 5 99, 0 5 0), (1 5 5, 8 5 5, 8 5 30, 1 5 30, 1 5 5))":       false,
		"POLYGON Z ((0 0 15, 9 0 15, 9 9 15, 0 9 15, 0 0 15), (1 1 15, 8 1 15, 8 8 15, 1 8 15, 1 1 15))": false,

		"GEOMETRYCOLLECTION (POINT Z (5 5 0), POINT Z (5 5 15))": true,
		"GEOMETRYCOLLECTION (POINT Z (5 5 0), POINT Z (9 9 15))": false,
		"POLYGON EMPTY": false,
	} {
		g, err := wkt.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := shape.New(g).IntersectsVolume(new(halt.Meter), volume); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

type position = [3]float64

// The twin cuts a triangle by each of the volume's six sides, and sees whether any is left.
func TestTrianglesMeetAVolumeAsTheirCutsDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	low := position{4, 4, 400}
	high := position{6, 5, 550}
	volume := shape.Volume{Box: geo.Box{MinX: 4, MinY: 4, MaxX: 6, MaxY: 5}, Low: 400, High: 550}
	met := 0
	for range 20_000 {
		var ring []position
		for range 3 {
			ring = append(ring, position{random.Float64() * 10, random.Float64() * 10, random.Float64() * 1000})
		}
		g := geo.Geometry{Kind: geo.KindPolygon}
		for i := range 4 {
			p := ring[i%3]
			g.Add(geo.Point{X: p[0], Y: p[1]}, p[2])
		}
		g.EndPath()
		g.EndPolygon()
		for axis := range 3 {
			ring = cut(ring, func(p position) float64 { return p[axis] - low[axis] })
			ring = cut(ring, func(p position) float64 { return high[axis] - p[axis] })
		}
		want := len(ring) > 0
		if got := shape.New(g).IntersectsVolume(new(halt.Meter), volume); got != want {
			t.Fatalf("%v at %v: got %v", g.XY, g.Z, got)
		}
		if want {
			met++
		}
	}
	if met < 2000 || met > 18_000 {
		t.Errorf("%d met the volume, so one answer is hardly tested", met)
	}
}

// cut keeps the part of a convex ring where depth is not negative.
func cut(ring []position, depth func(position) float64) (kept []position) {
	for i, p := range ring {
		q := ring[(i+1)%len(ring)]
		if depth(p) >= 0 {
			kept = append(kept, p)
		}
		if math.Signbit(depth(p)) != math.Signbit(depth(q)) {
			share := depth(p) / (depth(p) - depth(q))
			kept = append(kept, position{p[0] + share*(q[0]-p[0]), p[1] + share*(q[1]-p[1]), p[2] + share*(q[2]-p[2])})
		}
	}
	return kept
}
