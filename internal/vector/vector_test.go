package vector

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// draw returns values that are followed by NaN, which spoils a sum that reads too far.
func draw[F float32 | float64](rng *rand.Rand, n int) []F {
	values := slices.Repeat([]F{F(math.NaN())}, n+8)
	for i := range n {
		values[i] = F(rng.NormFloat64() * 100)
	}
	return values[:n]
}

// eachSize covers every tail of a row and of a group of rows, and sizes that take several calls of a kernel.
func eachSize(test func(rng *rand.Rand, dimensions, count int)) {
	rng := rand.New(rand.NewPCG(1, 1))
	for dimensions := range 70 {
		for count := range 10 {
			test(rng, dimensions, count)
		}
	}
	test(rng, 13, 11_000)
	test(rng, 4096, 35)
	test(rng, valuesAtOnce+1, 2)
}

func TestExactSumsHaveTheBitsOfTheirTwins(t *testing.T) {
	eachSize(func(rng *rand.Rand, dimensions, count int) {
		a, b := draw[float32](rng, dimensions), draw[float32](rng, dimensions)
		if got, want := Squared(a, b), squaredPortable(a, b); got != want {
			t.Fatalf("Squared of %d values is %v, not %v", dimensions, got, want)
		}
		q, weights := draw[float64](rng, dimensions), draw[float64](rng, dimensions)
		rows := draw[float64](rng, dimensions*count)
		got, want := make([]float64, count+4), make([]float64, count+4)
		WeightedSquared(got[:count], q, weights, rows)
		weightedPortable(want[:count], q, weights, rows)
		if !slices.Equal(got, want) {
			t.Fatalf("WeightedSquared of %d × %d differs from its twin", count, dimensions)
		}
	})
}

func TestRoughSumsAndTheirTwinsBoundTheTruth(t *testing.T) {
	eachSize(func(rng *rand.Rand, dimensions, count int) {
		q := draw[float32](rng, dimensions)
		lows, highs := draw[float32](rng, dimensions*count), draw[float32](rng, dimensions*count)
		nearest := make([]float32, len(lows))
		for i := range lows {
			highs[i] = max(lows[i], highs[i])
			nearest[i] = min(max(q[i%dimensions], lows[i]), highs[i])
		}
		for name, measure := range map[string]func(dst []float32){
			"rows":            func(dst []float32) { RoughSquared(dst, q, nearest) },
			"rows, portable":  func(dst []float32) { roughPortable(dst, q, nearest) },
			"boxes":           func(dst []float32) { RoughSquaredToBoxes(dst, q, lows, highs) },
			"boxes, portable": func(dst []float32) { boxesPortable(dst, q, lows, highs) },
		} {
			got := make([]float32, count+4)
			measure(got[:count])
			if slices.Max(got[count:]) != 0 {
				t.Fatalf("%s, %d × %d: wrote past the end", name, count, dimensions)
			}
			for i, rough := range got[:count] {
				truth := squaredPortable(q, nearest[i*dimensions:])
				if !(AtLeast(rough, dimensions) <= truth && rough <= RoughLimit(math.Sqrt(truth), dimensions)) {
					t.Fatalf("%s, %d × %d: row %d has %v for %v", name, count, dimensions, i, rough, truth)
				}
			}
		}
	})
}

func TestMaskAndItsTwinMarkTheValuesWithinALimit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var b Batch
	for count := range len(b) + 1 {
		copy(b[:], draw[float32](rng, len(b)))
		b[rng.IntN(len(b))] = float32(math.Inf(1))
		for _, limit := range []float32{0, b[count/2], float32(math.Inf(1))} {
			got, twin := b.AtMost(count, limit), atMostPortable(&b, limit)
			for i, value := range b {
				if (got>>i&1 == 1) != (i < count && value <= limit) || (twin>>i&1 == 1) != (value <= limit) {
					t.Fatalf("value %d of %d is %v; the masks for %v are %x, %x", i, count, value, limit, got, twin)
				}
			}
		}
	}
}

func TestKnownDistance(t *testing.T) {
	if got := Distance([]float32{1, 2, 3}, []float32{3, 5, 9}); got != 7 {
		t.Errorf("the distance is %v, not 7", got)
	}
}

func BenchmarkRoughSquared(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, dimensions := range []int{12, 16, 36, 768} {
		dst, q, rows := make([]float32, 128), draw[float32](rng, dimensions), draw[float32](rng, 128*dimensions)
		for name, measure := range map[string]func(dst, q, rows []float32){"chosen": RoughSquared, "twin": roughPortable} {
			b.Run(fmt.Sprint(dimensions, "/", name), func(b *testing.B) {
				for b.Loop() {
					measure(dst, q, rows)
				}
			})
		}
	}
}
