package outline

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
	"plat/internal/halt"
	"plat/internal/halt/halttest"
)

func parse(t *testing.T, text string) *geo.Geometry {
	t.Helper()
	g, err := wkt.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return &g
}

// describe returns both descriptors, end to end.
func describe(t *testing.T, g *geo.Geometry) []float64 {
	t.Helper()
	var d Describer
	values, turned := d.AppendTurned(&halt.Meter{}, nil, g)
	values, fixed := d.AppendFixed(&halt.Meter{}, values, g)
	if !turned || !fixed || len(values) != TurnedLen+FixedLen {
		t.Fatalf("%s has %d values", wkt.Append(nil, g), len(values))
	}
	return values
}

func expectClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: value %d is %v, not %v", what, i, got[i], want[i])
		}
	}
}

// figure is the rings of polygons on a plane, not closed.
type figure [][][]complex128

func star(rng *rand.Rand, centre complex128, inner, outer float64) (ring []complex128) {
	n := 6 + rng.IntN(20)
	for i := range n {
		angle := 2 * math.Pi * (float64(i) + rng.Float64()/2) / float64(n)
		ring = append(ring, centre+cmplx.Rect(inner+(outer-inner)*rng.Float64(), angle))
	}
	if rng.IntN(2) == 0 {
		slices.Reverse(ring)
	}
	return ring
}

// drawFigure makes a star with a hole, and an island.
func drawFigure(rng *rand.Rand) figure {
	return figure{{star(rng, 0, 0.4, 1), star(rng, 0.05, 0.05, 0.2)}, {star(rng, 1.1+0.9i, 0.1, 0.3)}}
}

func (f figure) place(to func(complex128) geo.Point) *geo.Geometry {
	g := &geo.Geometry{Kind: geo.KindMultiPolygon}
	for _, polygon := range f {
		for _, ring := range polygon {
			for i := range len(ring) + 1 {
				g.Add(to(ring[i%len(ring)]), math.NaN())
			}
			g.EndPath()
		}
		g.EndPolygon()
	}
	return g
}

// at puts a small figure on the Earth by bearing and distance, with a size in degrees.
func at(lon, lat float64, size complex128) func(complex128) geo.Point {
	return func(z complex128) geo.Point {
		arc, angle := cmplx.Polar(z * size * radians)
		sinLat, cosLat := math.Sincos(lat * radians)
		north := math.Sin(arc) * math.Sin(angle)
		east := math.Sin(arc) * math.Cos(angle)
		outward := math.Cos(arc)*cosLat - north*sinLat
		up := math.Cos(arc)*sinLat + north*cosLat
		return geo.Point{
			X: lon + math.Atan2(east, outward)/radians,
			Y: math.Atan2(up, math.Hypot(east, outward)) / radians,
		}
	}
}

func (f figure) holds(z complex128) (inside bool) {
	for _, ring := range slices.Concat(f...) {
		for i, a := range ring {
			b := ring[(i+1)%len(ring)]
			if (imag(a) > imag(z)) != (imag(b) > imag(z)) && (imag((z-a)/(b-a)) > 0) == (imag(b) > imag(a)) {
				inside = !inside
			}
		}
	}
	return inside
}

// sampled works out both descriptors from a lattice of points.
func (f figure) sampled() (values []float64) {
	const samples, side = 200_000, 2.4
	var inside []complex128
	var sum complex128
	for i := range samples {
		z := complex(side*float64(i)/samples-1, side*math.Mod(float64(i)*math.Phi, 1)-1)
		if f.holds(z) {
			inside = append(inside, z)
			sum += z
		}
	}
	centre := sum / complex(float64(len(inside)), 0)
	var gyration, reach float64
	for _, z := range inside {
		gyration += real((z-centre)*cmplx.Conj(z-centre)) / float64(len(inside))
	}
	for _, z := range slices.Concat(slices.Concat(f...)...) {
		reach = max(reach, cmplx.Abs(z-centre))
	}
	var areas [4][64]float64
	shares := make([]float64, 16)
	for _, z := range inside {
		radius, angle := cmplx.Polar(z - centre)
		wedge := int(angle/(2*math.Pi)*64+64) % 64
		band, _ := slices.BinarySearch([]float64{0.8, 1.2, 1.6}, radius/math.Sqrt(gyration))
		areas[band][wedge] += side * side / samples / gyration
		shares[wedge/4] += side * side / samples / (math.Pi * reach * reach / 16)
	}
	for _, band := range areas {
		for term := range 8 {
			var total complex128
			for wedge, area := range band {
				total += cmplx.Rect(area, -2*math.Pi*float64(term*wedge)/64)
			}
			values = append(values, cmplx.Abs(total))
		}
	}
	return append(values, shares...)
}

func TestAgreesWithSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	// The second has an edge through its centroid.
	figures := []figure{{{{-1, 1 + 0.1i, 0.2i}}}, {{{0, 1, 1 + 1i, 1i}}, {{0, -1, -1 - 1i, -1i}}}}
	for range 6 {
		figures = append(figures, drawFigure(rng))
	}
	for _, f := range figures {
		expectClose(t, "sampled", describe(t, f.place(at(20, 50, 0.001))), f.sampled(), 0.01)
	}
}

func TestIgnoresPlaceSizeTurnAndMirroring(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		f := drawFigure(rng)
		want := describe(t, f.place(at(0, 0, 0.001)))
		lon := rng.Float64()*360 - 180
		lat := rng.Float64()*170 - 85
		// Meridians converge, so east at the centroid is not quite the figure's.
		expectClose(t, "moved", describe(t, f.place(at(lon, lat, 0.01))), want, 2e-3)
		expectClose(t, "across the antimeridian", describe(t, f.place(at(180, lat, 0.0001))), want, 1e-4)
		want = want[:TurnedLen]
		expectClose(t, "near a pole", describe(t, f.place(at(lon, -89.99, 0.00005))), want, 0.003)
		wholeWedges := cmplx.Rect(0.001, 2*math.Pi*float64(rng.IntN(wedges))/wedges)
		expectClose(t, "turned by wedges", describe(t, f.place(at(0, 0, wholeWedges))), want, 1e-7)
		expectClose(t, "turned", describe(t, f.place(at(lon, lat, cmplx.Rect(0.01, lon)))), want, 0.03)
		mirror := func(z complex128) geo.Point { return at(0, 0, 0.001)(cmplx.Conj(z)) }
		expectClose(t, "mirrored", describe(t, f.place(mirror)), want, 1e-7)
	}
}

func TestCapsAreDiscs(t *testing.T) {
	// A disc whose radius of gyration is 1 has the radius √2.
	disc := make([]float64, TurnedLen)
	disc[0] = math.Pi * 0.64
	disc[terms] = math.Pi * (1.44 - 0.64)
	disc[2*terms] = math.Pi * (2 - 1.44)
	disc = append(disc, slices.Repeat([]float64{1}, FixedLen)...)
	for _, text := range []string{
		"POLYGON((-180 89.99,180 89.99,180 90,-180 90,-180 89.99))",
		"POLYGON((-180 -60,180 -60,180 -90,-180 -90,-180 -60))",
		"POLYGON((-180 -40,180 -40,180 90,-180 90,-180 -40))",
		"POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))",
	} {
		expectClose(t, text, describe(t, parse(t, text)), disc, 0.002)
	}
}

func TestPiecesCountAsTheirWhole(t *testing.T) {
	want := describe(t, parse(t, "POLYGON((-30 10,20 10,20 30,0 30,0 60,-30 60,-30 10))"))
	const west, east = "((150 10,180 10,180 60,150 60,150 10))", "((-180 10,-180 30,-160 30,-160 10,-180 10))"
	for _, text := range []string{
		"MULTIPOLYGON(" + west + "," + east + ")",
		"GEOMETRYCOLLECTION(POINT(1 1),POLYGON" + west + ",LINESTRING(0 0,5 5),POLYGON" + east + ")",
	} {
		expectClose(t, text, describe(t, parse(t, text)), want, 1e-3)
	}
}

func TestNoAreaHasNoOutline(t *testing.T) {
	for _, text := range []string{
		"POINT(1 2)", "LINESTRING(0 0,1 0,1 1,0 0)", "POLYGON EMPTY", "GEOMETRYCOLLECTION(POINT(1 2))",
		"POLYGON((1 1,1 1,1 1,1 1))", "POLYGON((50.1 50.1,50.2 50.3,50.3 50.5,50.1 50.1))",
		"POLYGON((0 0,1 0,1 1,0 0),(0 0,1 0,1 1,0 0))",
	} {
		if values, ok := new(Describer).AppendTurned(&halt.Meter{}, nil, parse(t, text)); ok || len(values) > 0 {
			t.Errorf("%s has the outline %v", text, values)
		}
	}
}

func TestTangledRingsGiveFiniteValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	var d Describer
	described := 0
	for range 2000 {
		ring := make([]complex128, 4+rng.IntN(8))
		for i := range ring {
			ring[i] = complex(float64(rng.IntN(5)-2), float64(rng.IntN(5)-2))
		}
		size := []float64{1e-9, 0.001, 1, 45}[rng.IntN(4)]
		g := figure{{ring}}.place(func(z complex128) geo.Point {
			return geo.Point{X: 2 * size * real(z), Y: size * imag(z)}
		})
		values, ok := d.AppendTurned(&halt.Meter{}, nil, g)
		values, _ = d.AppendFixed(&halt.Meter{}, values, g)
		if slices.ContainsFunc(values, func(v float64) bool { return !(math.Abs(v) < math.MaxFloat32) }) {
			t.Fatalf("%s gives %v", wkt.Append(nil, g), values)
		}
		if ok {
			described++
		}
	}
	if described < 1500 {
		t.Errorf("only %d rings were described", described)
	}
}

func TestStopsAtAnyStep(t *testing.T) {
	ring := make([]complex128, 20_000)
	for i := range ring {
		ring[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(ring)))
	}
	g := figure{{ring}, {ring}}.place(at(0, 0, 1))
	for looks := range 25 {
		m := halt.On(halttest.After(looks))
		if _, ok := new(Describer).AppendTurned(&m, nil, g); ok {
			t.Fatalf("it went on after %d looks", looks)
		}
	}
}
