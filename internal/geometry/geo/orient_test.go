package geo

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestOrientAgreesWithRationals(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	minus := func(a, b float64) *big.Rat {
		return new(big.Rat).Sub(new(big.Rat).SetFloat64(a), new(big.Rat).SetFloat64(b))
	}
	seen := map[int]int{}
	for i := range 10000 {
		a := Point{rng.Float64() * 180, rng.Float64() * 1e-3}
		b := Point{rng.Float64() * -0.1, rng.Float64() * 90}
		if i%3 == 0 {
			a.Y, b.Y = a.X, b.X
		}
		c := Between(a, b, rng.Float64())
		if i%2 == 0 {
			c.X = math.Nextafter(c.X, 999)
		}
		left := new(big.Rat).Mul(minus(b.X, a.X), minus(c.Y, a.Y))
		want := left.Cmp(new(big.Rat).Mul(minus(b.Y, a.Y), minus(c.X, a.X)))
		if got := Orient(a, b, c); got != want {
			t.Fatalf("Orient(%v, %v, %v) = %d, want %d", a, b, c, got, want)
		}
		seen[want]++
	}
	if len(seen) != 3 {
		t.Errorf("the cases cover only %v", seen)
	}
}
