package lookup

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSeekAgreesWithBinarySearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		// Long common starts make signposts tie, and zero bytes look like their padding.
		starts := []string{"", "a", "shared start, ", "shared start, and more of it "}
		starts = starts[rng.IntN(len(starts)):]
		randomKey := func() string {
			key := []byte(starts[rng.IntN(len(starts))])
			for range rng.IntN(7) {
				key = append(key, "\x00ab\xfe"[rng.IntN(4)])
			}
			return string(key)
		}
		keys := make([]string, 1+rng.IntN(900))
		for i := range keys {
			keys[i] = randomKey()
		}
		slices.Sort(keys)
		keys = slices.Compact(keys)
		var builder dictionaryBuilder
		for i, key := range keys {
			builder.add([]byte(key), row(i))
		}
		d := builder.finish()
		for i := range 200 {
			key := randomKey()
			if i%4 == 0 {
				key = key[:rng.IntN(len(key)+1)]
			}
			from := rng.IntN(len(keys)+1) * (i % 2)
			place, _ := slices.BinarySearch(keys, key)
			if got := d.seek(from, key); got != max(from, place) {
				t.Fatalf("seek(%d, %q) = %d, want %d", from, key, got, max(from, place))
			}
		}
	}
}
