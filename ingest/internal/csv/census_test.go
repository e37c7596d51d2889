package csv

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"plat/ingest/internal/locate"
)

// randomTable has a few blocks of plain rows, and some rows that are not.
func randomTable(rng *rand.Rand) string {
	odd := []string{
		"\n", ",,\r\n", "1,2,3\r", "x,1.5,true\n", "1,\"1,234\",NA\n", "1,2\n", "\"open,1,2\n", "\"a\"\"b\",1,2\n",
		"1,2,\"" + strings.Repeat("line\n", 9000) + "\"\n",
		"1,2," + strings.Repeat("7", windowBytes+1) + "\n",
		strings.Repeat("\n", 2*windowBytes),
	}
	var table strings.Builder
	for range 1 + rng.IntN(6) {
		table.WriteString(strings.Repeat("12,\"345\",67890123456789\r\n", rng.IntN(3000)))
		table.WriteString(odd[rng.IntN(len(odd))])
	}
	return table.String()[:table.Len()-rng.IntN(2)]
}

func TestBlocksGiveTheCensusOfOneLexer(t *testing.T) {
	l, err := findLayout([]byte("x,y,a\n"), locate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 60 {
		table := randomTable(rng)
		s := &Stream{
			layout:  l,
			columns: make([]column, 3),
			open:    func() io.Reader { return strings.NewReader(table) },
		}
		want := s.newCensus()
		wantErr := want.addRows(newLexer(s.open(), commas, surveyedRows))
		got, err := s.takeCensus(0, 0)
		if fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("table %d: got the error %v, want %v", round, err, wantErr)
		}
		if err != nil {
			continue
		}
		sameLast := got.last.line == want.last.line && slices.Equal(got.last.cells, want.last.cells)
		if !slices.Equal(got.seen, want.seen) || !sameLast {
			t.Fatalf("table %d: got %v up to line %d, want %v up to %d",
				round, got.seen, got.last.line, want.seen, want.last.line)
		}
		if !slices.Equal(rowLines(t, table, got.parts), rowLines(t, table, want.parts)) {
			t.Fatalf("table %d: the parts have other rows", round)
		}
	}
}

// rowLines reads each part on its own, and lists the lines that its rows start on.
func rowLines(t *testing.T, table string, parts []part) (lines []int) {
	for _, p := range parts {
		rows := lexerOf(table[:p.bytes], commas, wholeRows)
		rows.line = p.line
		table = table[p.bytes:]
		for range p.rows {
			r, err := rows.next()
			if err != nil {
				t.Fatal(err)
			}
			lines = append(lines, r.line)
		}
		if _, err := rows.next(); err != io.EOF {
			t.Fatalf("the part from line %d has more than its %d rows: %v", p.line, p.rows, err)
		}
	}
	if table != "" {
		t.Fatalf("%d bytes are in no part", len(table))
	}
	return lines
}
