package csv

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
)

func describeRows(l *lexer, read func(*lexer) (row, error)) string {
	var out strings.Builder
	for {
		r, err := read(l)
		fmt.Fprintf(&out, "%d %d %q %d %v\n", r.line, r.size, r.cells, l.offset(), err)
		if err == io.EOF {
			return out.String()
		}
	}
}

func TestPlainRowsAreReadAsBytewise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	pieces := []string{",", ",", "a", "12", " ", `"`, `"b,c"`, `""`, "\n", "\n", "\r", "\r\n"}
	narrow := bounds{rowBytes: 1000, columns: 4, cellBytes: 1000}
	for range 3000 {
		var text strings.Builder
		for range rng.IntN(20) {
			text.WriteString(pieces[rng.IntN(len(pieces))])
		}
		whole := newLexer(strings.NewReader(text.String()), ',', narrow)
		trickled := newLexer(iotest.OneByteReader(strings.NewReader(text.String())), ',', narrow)
		got, want := describeRows(whole, (*lexer).read), describeRows(trickled, (*lexer).readBytewise)
		if got != want {
			t.Fatalf("%q gives\n%swant\n%s", text.String(), got, want)
		}
	}
}

func TestCoordinatesAreReadAsByStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		value := (rng.Float64() - 0.5) * math.Pow10(rng.IntN(18))
		cell := strconv.FormatFloat(value, 'f', rng.IntN(17), 64)
		want, _ := strconv.ParseFloat(cell, 64)
		got, ok := parseCoordinate(strings.Replace(cell, ".", []string{".", ","}[rng.IntN(2)], 1))
		if !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s gives %v, %v", cell, got, ok)
		}
	}
}
