package csv

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

var commas = dialect{separator: ','}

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
		d := dialect{separator: ", "[rng.IntN(2)], literal: rng.IntN(3) == 0}
		whole := newLexer(strings.NewReader(text.String()), d, narrow)
		trickled := newLexer(iotest.OneByteReader(strings.NewReader(text.String())), d, narrow)
		got, want := describeRows(whole, (*lexer).read), describeRows(trickled, (*lexer).readBytewise)
		if got != want {
			t.Fatalf("%q gives\n%swant\n%s", text.String(), got, want)
		}
	}
}
