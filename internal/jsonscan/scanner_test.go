package jsonscan

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestFloatAgreesWithStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	texts := []string{
		"-0", "9007199254740993", "9007199254740993.000", "4503599627370497.5",
		"9999999999999999999", "1e-400", "0.1E+2",
	}
	for range 100000 {
		value := rng.NormFloat64() * math.Pow10(rng.IntN(12)-4)
		texts = append(texts, strconv.FormatFloat(value, 'f', rng.IntN(22)-1, 64))
		texts = append(texts, fmt.Sprintf("%d.%d", rng.IntN(181), rng.Uint64()>>rng.IntN(20)))
	}
	for i, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		s := Scanner{Text: []byte(text + ",12345678"[:i%10])}
		if got := s.Float(); math.Float64bits(got) != math.Float64bits(want) || s.At != len(text) {
			t.Fatalf("%s reads as %v up to byte %d (%v)", text, got, s.At, s.Err)
		}
	}
}

func FuzzAppendValue(f *testing.F) {
	for _, seed := range []string{
		` { "a" : [1, -2.5e3, true, null, {}, []], "b": "\u00e9\n" } `, `[1,]`, `{"a":1,}`, `01`, `1.`, `-`, `.5`, `1e`,
		`"\x"`, `"\u12g4"`, "\"\t\"", `tru`, `[1 2]`, `{"a" 1}`, `{1:2}`, "[\x00]", "1\x00", strings.Repeat("[", 300),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s := Scanner{Text: text}
		got := s.AppendValue(nil)
		s.End()
		if s.NotFinite > 0 || s.Err != nil && strings.Contains(s.Err.Message, "nested") {
			return
		}
		var want bytes.Buffer
		err := json.Compact(&want, text)
		valid := err == nil
		if valid != (s.Err == nil) || (valid && !bytes.Equal(got, want.Bytes())) {
			t.Errorf("%q gives %q, %v; want %q, %v", text, got, s.Err, want.Bytes(), err)
		}
	})
}
