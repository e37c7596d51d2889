package jsonscan

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"testing"
)

func TestPlainEndStopsAtTheFirstSpecialByte(t *testing.T) {
	for c := range 256 {
		for at := range 19 {
			text := append(bytes.Repeat([]byte{'#'}, at), byte(c), '!', 0xFF, '"')
			want := at + 3
			if c == '"' || c == '\\' || c < ' ' {
				want = at
			}
			if got := PlainEnd(text, 0); got != want {
				t.Fatalf("%q gives %d, want %d", text, got, want)
			}
		}
	}
}

func TestFlatObjectsAreValidAndCompact(t *testing.T) {
	const object = `{"a":-10.25,"long name":"some text","":0,"d":null,"e":true,"f":false}`
	if got := FlatObject([]byte(object + "}")); got != len(object) {
		t.Fatalf("got %d, want %d", got, len(object))
	}
	const alphabet = "{}[]\",:\\ \n-+.01eEn"
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		at := rng.IntN(len(object))
		text := []byte(object[:at])
		for range rng.IntN(3) {
			text = append(text, alphabet[rng.IntN(len(alphabet))])
		}
		text = append(text, object[min(at+rng.IntN(8), len(object)):]...)
		found := text[:FlatObject(text)]
		if len(found) == 0 {
			continue
		}
		var compact bytes.Buffer
		if err := json.Compact(&compact, found); err != nil || compact.Len() != len(found) {
			t.Fatalf("%q was taken: %v", found, err)
		}
	}
}
