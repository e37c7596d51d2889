package keyset

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestOperationsAgreeWithMembership(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	key := func() string {
		text := []byte{'a' + byte(rng.IntN(3))}
		for range rng.IntN(3) {
			text = append(text, []byte{0, 1, 'm', 0xFF}[rng.IntN(4)])
		}
		return string(text)
	}
	// random returns a set, and a test of it that shares no code with it.
	random := func() (Set, func(string) bool) {
		from, to, only, prefix := key(), key(), key(), key()
		has := func(k string) bool { return from <= k && k < to || k == only || strings.HasPrefix(k, prefix) }
		return Union(Between(from, to), Only(only), WithPrefix(prefix)), has
	}
	for range 2000 {
		a, inA := random()
		b, inB := random()
		either, both, justA := Union(a, b), a.Intersect(b), a.Without(b)
		for range 20 {
			k := key()
			got := [...]bool{either.Has([]byte(k)), both.Has([]byte(k)), justA.Has([]byte(k))}
			if got != [...]bool{inA(k) || inB(k), inA(k) && inB(k), inA(k) && !inB(k)} {
				t.Fatalf("%q with %q and %q: %v", k, a, b, got)
			}
		}
	}
}
