package index

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

func sameNodes(a, b *node) bool {
	if a.level != b.level || a.count != b.count {
		return false
	}
	for i := range a.len() {
		if a.entry(i) != b.entry(i) || !a.leaf() && !sameNodes(a.children[i], b.children[i]) {
			return false
		}
	}
	return true
}

func TestALoaderMakesTheTreeThatLoadDoes(t *testing.T) {
	domain := Box{0, 0, 1000, 1000}
	order := newHilbertStrategy(Options{Domain: domain})
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		// A small grid makes ties.
		grid := 1 + rng.IntN(1<<rng.IntN(11))
		entries := make([]Entry, rng.IntN(1<<rng.IntN(16)))
		for i := range entries {
			x, y := float32(rng.IntN(grid)), float32(rng.IntN(grid))
			entries[i] = Entry{Box: Box{x, y, x + 1, y + 1}, ID: rng.Uint64()}
		}
		if seed%2 == 0 {
			slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(order.value(a.Box), order.value(b.Box)) })
			for range len(entries) / 100 {
				i, k := rng.IntN(len(entries)), rng.IntN(len(entries))
				entries[i], entries[k] = entries[k], entries[i]
			}
		}
		loader := newPartLoader(domain)
		var adding sync.WaitGroup
		for number, rest := 0, entries; len(rest) > 0; number++ {
			part := rest[:min(rng.IntN(1<<rng.IntN(12)), len(rest))]
			rest = rest[len(part):]
			adding.Go(func() { loader.Add(number, part) })
		}
		adding.Wait()
		got := loader.Tree()
		want, err := Load(entries, Options{Domain: domain})
		if err != nil {
			t.Fatal(err)
		}
		if got.Len() != want.Len() || !sameNodes(got.root, want.root) {
			t.Fatalf("seed %d: the trees of %d entries differ", seed, len(entries))
		}
	}
}
