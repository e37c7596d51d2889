package cql2

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestINAgreesWithOR(t *testing.T) {
	values := []string{
		"7", "7.0", "1.5", "-1", "9007199254740992", "9007199254740993", "9007199254740992.0", "1/0", "0", "-0.0",
		"9926595690882924545", "9926595690882924544", "9926595690882924545.0", "n", "x", "big", "cell", "none", "id",
		"'12'", "'2024-05-31'", "CASEI('A')", "day", "at", "DATE('2024-05-31')", "TRUE", "ok",
	}
	rng := rand.New(rand.NewPCG(1, 1))
	row := testRow(t)
	compared := 0
	for range 20_000 {
		left := values[rng.IntN(len(values))]
		var list, terms []string
		for range 1 + rng.IntN(3) {
			item := values[rng.IntN(len(values))]
			list = append(list, item)
			terms = append(terms, left+" = "+item)
		}
		either, err := Parse(strings.Join(terms, " OR "), testContext)
		if err != nil {
			continue
		}
		text := left + " IN (" + strings.Join(list, ", ") + ")"
		among, err := Parse(text, testContext)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		got, want := among.root.eval(row), either.root.eval(row)
		if got.isTrue() != want.isTrue() || got.isFalse() != want.isFalse() {
			t.Fatalf("%s differs from the same with OR", text)
		}
		compared++
	}
	if compared < 5000 {
		t.Errorf("only %d lists were compared", compared)
	}
}

func TestNumbersEndWhereTheGrammarSays(t *testing.T) {
	grammar := regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`)
	rng := rand.New(rand.NewPCG(2, 2))
	for range 20_000 {
		text := make([]byte, rng.IntN(8))
		for i := range text {
			text[i] = "019.eE+- x"[rng.IntN(10)]
		}
		if got, want := numberSize(string(text)), len(grammar.Find(text)); got != want {
			t.Fatalf("%q starts with a number of %d bytes, not %d", text, want, got)
		}
	}
}

func TestTheWorkOfCompilingIsBounded(t *testing.T) {
	for _, text := range []string{
		strings.Repeat("n=1 OR ", maxParts/2) + "ok",
		strings.Repeat("ACCENTI(", 200) + "'" + strings.Repeat("e", 1<<20) + "'" + strings.Repeat(")", 200) + "=name",
	} {
		if _, err := Parse(text, testContext); err == nil || !strings.Contains(err.Error(), "names and values") {
			t.Errorf("%.20s gives %v", text, err)
		}
	}
	filter, err := Parse("n IN ("+strings.Repeat("-1,", maxParts)+"7)", testContext)
	if err != nil || !filter.Match(testRow(t)) {
		t.Errorf("a long list fails: %v", err)
	}
}
