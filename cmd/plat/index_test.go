package main

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"plat/cmd/plat/internal/compare"
	"plat/index"
)

func TestCompareMeasuresEveryKindOfIndex(t *testing.T) {
	const file = "../../examples/countries.geojson"
	out := mustRun(t, "index", "compare", "--split-policies", file)
	lines := strings.Split(strings.TrimSpace(out), "\n")
	for _, line := range lines {
		if utf8.RuneCountInString(line) > 80 {
			t.Errorf("too long: %s", line)
		}
	}
	for _, kind := range index.Kinds() {
		if rows := strings.Count(out, "\n"+string(kind)+"  "); rows != 4 {
			t.Errorf("%s has %d rows", kind, rows)
		}
	}
	advised, found := strings.CutPrefix(lines[len(lines)-1], "Recommendation: ")
	if !found || !slices.Contains(index.Kinds(), index.Kind(advised)) {
		t.Errorf("it ends with %q", lines[len(lines)-1])
	}

	var report compare.Report
	if err := json.Unmarshal([]byte(mustRun(t, "index", "compare", "--json", file)), &report); err != nil {
		t.Fatal(err)
	}
	if len(report.Results) != 2*len(index.Kinds()) || len(report.Orders) != 3 || report.Results[0].Window.Nodes < 1 {
		t.Errorf("%+v", report)
	}
	if likeness := mustRun(t, "index", "compare", "--json", "--by", "shape", file); !json.Valid([]byte(likeness)) {
		t.Errorf("not JSON: %s", likeness)
	}
}
