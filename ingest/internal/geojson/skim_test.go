package geojson

import (
	"math/rand/v2"
	"strings"
	"testing"

	"plat/internal/jsonscan"
)

func TestWordsAreSkimmedAsBytes(t *testing.T) {
	pieces := []string{
		`{`, `{`, `}`, `}`, `}`, `[`, `]`, `"`, `"a"`, `"}"`, `"{["`, `"\""`, `\`, `"features":`, `"features": [`,
		`1.5, `, `_|^~`, "é", "\xfb\xfd\xdb\xdc\xa2", `"#!"`, strings.Repeat("{", jsonscan.MaxDepth-1),
	}
	rng := rand.New(rand.NewPCG(1, 1))
	results := map[skimResult]int{}
	for range 100_000 {
		text := []byte("{")
		for range rng.IntN(20) {
			text = append(text, pieces[rng.IntN(len(pieces))]...)
		}
		inside := rng.IntN(2)
		stop := rng.IntN(2) == 0
		end, result := skim(text, inside, inside, stop)
		wantEnd, want := skimBytes(text, inside, inside, stop)
		if end != wantEnd || result != want {
			t.Fatalf("%q from %d: got %d at %d, want %d at %d", text, inside, result, end, want, wantEnd)
		}
		results[result]++
	}
	if len(results) != 4 {
		t.Errorf("not every result was met: %v", results)
	}
}
