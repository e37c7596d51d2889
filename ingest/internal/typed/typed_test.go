package typed

import (
	"math"
	"strings"
	"testing"

	"plat/ingest/internal/chunk"
)

func TestValues(t *testing.T) {
	batch := &chunk.Batch{Settings: &chunk.Settings{Context: t.Context()}}
	check := func(got []byte, want, wantWarning string) {
		t.Helper()
		warning := ""
		for _, w := range batch.Warnings {
			warning += w.Kind
		}
		batch.Warnings = nil
		if string(got) != "["+want || warning != wantWarning {
			t.Errorf("got %s with %q; want [%s with %q", got, warning, want, wantWarning)
		}
	}
	start := []byte("[")
	check(AppendFloat(start, 2, 64, batch), "2.0", "")
	check(AppendFloat(start, float64(float32(0.1)), 32, batch), "0.1", "")
	check(AppendFloat(start, float64(float32(0.1)), 64, batch), "0.10000000149011612", "")
	check(AppendFloat(start, math.Inf(-1), 64, batch), "null", "not-finite")
	check(AppendText(start, []byte(`é"`), batch), `"é\""`, "")
	check(AppendText(start, []byte("a\xff"), batch), "\"a\ufffd\"", "undecodable-text")
	check(AppendBinary(start, []byte{0, 255}, batch), `"AP8="`, "binary-as-text")
	check(AppendJSON(start, nil, batch), "null", "")
	check(AppendJSON(start, []byte(`{"a": [1, 2.50]}`), batch), `{"a":[1,2.50]}`, "")
	check(AppendJSON(start, []byte("[NaN]"), batch), "[null]", "not-finite")
	check(AppendJSON(start, []byte("1 2"), batch), `"1 2"`, "bad-value")
	deep := strings.Repeat("[", maxDepth+1) + strings.Repeat("]", maxDepth+1)
	check(AppendJSON(start, []byte(deep), batch), `"`+deep+`"`, "bad-value")
	brackets := `"\"` + deep + `"`
	check(AppendJSON(start, []byte(brackets), batch), brackets, "")
}
