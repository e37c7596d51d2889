// Package geotest makes geometries and finds data for tests.
package geotest

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/internal/geometry/geo"
)

// Root returns the path of a file in the checkout.
func Root(path ...string) string {
	_, here, _, _ := runtime.Caller(0)
	root := filepath.Join(filepath.Dir(here), "..", "..", "..")
	return filepath.Join(root, filepath.Join(path...))
}

// Shared returns a path in the test data beside the checkout, or skips the test.
func Shared(t testing.TB, path ...string) string {
	t.Helper()
	full := Root(append([]string{"..", "shared"}, path...)...)
	if _, err := os.Stat(full); err != nil {
		t.Skipf("no test data at %s", full)
	}
	return full
}

// Tool returns the path of a program, or skips the test.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Python returns an interpreter that has the modules, or skips the test.
func Python(t testing.TB, modules string) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import "+modules).Run() == nil {
			return python
		}
	}
	Missing(t, "Python with "+modules)
	return ""
}

// Missing skips a test for want of a tool. Under CI, which installs them all, it fails instead.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("%s is not installed", what)
}

// Twin converts a geometry for simplefeatures, the independent implementation that tests compare with.
func Twin(t testing.TB, g geo.Geometry) sf.Geometry {
	t.Helper()
	twin, err := sf.UnmarshalGeoJSON(g.AppendGeoJSON(nil), sf.NoValidate{})
	if err != nil {
		t.Fatal(err)
	}
	return twin
}

// OnGrid returns a valid point, line or polygon, single or multi, with whole
// coordinates below side. A small side makes touches and shared edges common.
func OnGrid(t testing.TB, rng *rand.Rand, side int) geo.Geometry {
	kind := geo.KindPoint + geo.Kind(rng.IntN(6))
	for {
		g := Scribble(rng, kind, side)
		if Twin(t, g).Validate() == nil {
			return g
		}
	}
}

// Scribble returns a geometry of the kind with whole coordinates below side. It may be invalid.
func Scribble(rng *rand.Rand, kind geo.Kind, side int) geo.Geometry {
	g := geo.Geometry{Kind: kind}
	add := func(n int) {
		for range n {
			g.XY = append(g.XY, geo.Point{X: float64(rng.IntN(side)), Y: float64(rng.IntN(side))})
		}
	}
	parts := 1
	if kind == geo.KindMultiPoint || kind == geo.KindMultiLineString || kind == geo.KindMultiPolygon {
		parts += rng.IntN(2)
	}
	for range parts {
		switch kind.Dimension() {
		case 0:
			add(1)
		case 1:
			add(2 + rng.IntN(3))
			g.EndPath()
		default:
			if rng.IntN(6) == 0 { // A shell with room for the next ring as its hole.
				frame := geo.Box{MaxX: float64(side - 1), MaxY: float64(side - 1)}
				g.XY = append(g.XY, frame.Geometry().XY...)
				g.EndPath()
			}
			start := len(g.XY)
			add(3 + rng.IntN(3))
			g.XY = append(g.XY, g.XY[start])
			g.EndPath()
			g.EndPolygon()
		}
	}
	return g
}

// Star returns a valid polygon of n edges whose vertices lie between half the radius and all of it.
func Star(rng *rand.Rand, centre geo.Point, radius float64, n int) geo.Geometry {
	g := geo.Geometry{Kind: geo.KindPolygon}
	for i := range n {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		r := radius * (0.5 + rng.Float64()/2)
		g.XY = append(g.XY, geo.Point{X: centre.X + r*cos, Y: centre.Y + r*sin})
	}
	g.XY = append(g.XY, g.XY[0])
	g.EndPath()
	g.EndPolygon()
	return g
}

// Subdivide cuts every edge into equal pieces, which is exact for a power of two on a grid.
func Subdivide(g geo.Geometry, pieces int) geo.Geometry {
	if g.Ends == nil {
		return g
	}
	out := geo.Geometry{Kind: g.Kind, Polygons: g.Polygons}
	for i := range g.Ends {
		path := g.Path(i)
		for k := range path[1:] {
			for piece := range pieces {
				out.XY = append(out.XY, geo.Between(path[k], path[k+1], float64(piece)/float64(pieces)))
			}
		}
		out.XY = append(out.XY, path[len(path)-1])
		out.EndPath()
	}
	return out
}

// Track returns a line of so many noisy fixes that goes up and down one street, 200 fixes long, crossing itself.
func Track(rng *rand.Rand, fixes int) geo.Geometry {
	g := geo.Geometry{Kind: geo.KindLineString}
	for i := range fixes {
		along := math.Abs(float64(i%400-200)) / 20_000
		g.XY = append(g.XY, geo.Point{X: 10.5 + along + rng.NormFloat64()*3e-5, Y: 50.5 + along + rng.NormFloat64()*3e-5})
	}
	g.EndPath()
	return g
}

// Coast returns a valid polygon of n edges whose outline wanders at every scale.
func Coast(rng *rand.Rand, centre geo.Point, radius float64, n int) geo.Geometry {
	g := Star(rng, centre, radius, n)
	drift := 0.0
	for i := range n {
		angle := 2 * math.Pi * float64(i) / float64(n)
		drift = 0.999*drift + rng.NormFloat64()*10/float64(n)
		r := radius * (1 + 0.1*math.Sin(9*angle) + 0.02*math.Sin(131*angle) + drift)
		g.XY[i] = geo.Point{X: centre.X + r*math.Cos(angle), Y: centre.Y + r*math.Sin(angle)}
	}
	g.XY[n] = g.XY[0]
	return g
}
