package route

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
	"plat/internal/halt/halttest"
)

func lineOf(positions []geo.Point) *Line {
	l, _ := New(&geo.Geometry{Kind: geo.KindLineString, XY: positions, Ends: []int32{int32(len(positions))}})
	return l
}

// plain is the recurrence over the whole table, with the haversine formula.
func plain(a, b []geo.Point) float64 {
	const half = math.Pi / 360
	cells := make([][]float64, len(a))
	for i, p := range a {
		cells[i] = make([]float64, len(b))
		for j, q := range b {
			across := math.Sin((p.X - q.X) * half)
			up := math.Sin((p.Y - q.Y) * half)
			chord := 2 * math.Sqrt(up*up+math.Cos(2*half*p.Y)*math.Cos(2*half*q.Y)*across*across)
			before := 0.0
			switch {
			case i > 0 && j > 0:
				before = min(cells[i-1][j], cells[i][j-1], cells[i-1][j-1])
			case i > 0:
				before = cells[i-1][j]
			case j > 0:
				before = cells[i][j-1]
			}
			cells[i][j] = max(chord, before)
		}
	}
	return cells[len(a)-1][len(b)-1]
}

// wander makes a walk that drifts east, and may double back.
func wander(rng *rand.Rand, vertices int, stride, drift float64) []geo.Point {
	positions := []geo.Point{{X: 179, Y: 40}}
	for i := range vertices - 1 {
		p := positions[i]
		p.X += stride * (float64(rng.IntN(3)-1) + drift)
		p.Y += stride * float64(rng.IntN(3)-1)
		positions = append(positions, p)
	}
	return positions
}

// follow goes along a line with noise, leaving out some vertices and lingering at others.
func follow(rng *rand.Rand, line []geo.Point, noise float64) []geo.Point {
	positions := []geo.Point{line[0]}
	for _, p := range line {
		for range rng.IntN(3) {
			positions = append(positions, geo.Point{X: p.X + noise*rng.NormFloat64(), Y: p.Y + noise*rng.NormFloat64()})
		}
	}
	return append(positions, line[len(line)-1])
}

func TestAgreesWithThePlainRecurrence(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := range 3000 {
		vertices := 2 + rng.IntN(30)
		if n%51 == 0 {
			vertices += 300
		}
		p := wander(rng, vertices, 0.1, float64(rng.IntN(3))/2)
		q := wander(rng, 2+rng.IntN(2*vertices), 0.1, 0.5)
		if n%2 == 0 {
			q = follow(rng, p, 0.1*float64(rng.IntN(3)))
		}
		a, b := lineOf(p), lineOf(q)
		exact := Chord(t.Context(), a, b, math.Inf(1))
		if want := plain(p, q); !(math.Abs(exact-want) < 1e-14) {
			t.Fatalf("pair %d is %v apart, not %v", n, exact, want)
		}
		for _, limit := range []float64{0, exact / 2, math.Nextafter(exact, 0), exact, exact * 1.1, 9, math.Inf(1)} {
			for _, got := range []float64{Chord(t.Context(), a, b, limit), Chord(t.Context(), b, a, limit)} {
				if got != exact && !(exact > limit && got > limit) {
					t.Fatalf("pair %d is %v apart within %v, not %v", n, got, limit, exact)
				}
			}
		}
	}
}

func TestLongLinesThatFollowEachOtherTakeANarrowBand(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	p := wander(rng, 100_000, 1e-4, 0.5)
	ctx := halttest.Counting()
	metres := Metres(Chord(ctx, lineOf(p), lineOf(follow(rng, p, 1e-4)), math.Inf(1)))
	// The whole table would take 600,000 looks.
	if metres < 10 || metres > 200 || ctx.Looks() > 1000 {
		t.Errorf("%v m, after %d looks", metres, ctx.Looks())
	}
}

func TestStopsWhenTheContextEnds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	p := wander(rng, 100_000, 1e-4, 0)
	q := append(wander(rng, 100_000, 1e-4, 0), p[len(p)-1])
	for _, looks := range []int{0, 10, 100} {
		ctx := halttest.After(looks)
		if got := Chord(ctx, lineOf(p), lineOf(q), math.Inf(1)); got != 0 || ctx.Looks() > looks+1 {
			t.Errorf("it returned %v after %d looks, and should have stopped at %d", got, ctx.Looks(), looks)
		}
	}
}

func TestOnlyLinesAreRoutes(t *testing.T) {
	whole := lineOf([]geo.Point{{}, {X: 1}, {X: 2}, {X: 3}})
	for text, want := range map[string]bool{
		"MULTILINESTRING((0 0,1 0),(2 0,3 0))": true,
		"LINESTRING(0 0,1 0,1 0,2 0,3 0)":      true,
		"LINESTRING EMPTY":                     false,
		"MULTIPOINT(0 0,1 1)":                  false,
		"POLYGON((0 0,1 0,1 1,0 0))":           false,
	} {
		g, err := wkt.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		l, ok := New(&g)
		if ok != want || ok && Chord(t.Context(), l, whole, 1) != 0 {
			t.Errorf("%s gives %v", text, l)
		}
	}
}

func TestChordsAndMetres(t *testing.T) {
	const quarter = 10_007_557.221
	if got := Metres(math.Sqrt2); math.Abs(got-quarter) > 0.001 {
		t.Errorf("a quarter of the way round is %v m", got)
	}
	for _, metres := range []float64{0, 0.001, 1234, quarter} {
		if got := Metres(ChordOf(metres)); math.Abs(got-metres) > 1e-14*metres {
			t.Errorf("%v m comes back as %v", metres, got)
		}
	}
	if got := ChordOf(math.Inf(1)); got != 2 {
		t.Errorf("the longest chord is %v", got)
	}
}

func BenchmarkLongLines(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	p := wander(rng, 100_000, 1e-4, 0.5)
	first, second := lineOf(p), lineOf(follow(rng, p, 1e-4))
	for b.Loop() {
		Chord(context.Background(), first, second, math.Inf(1))
	}
}
