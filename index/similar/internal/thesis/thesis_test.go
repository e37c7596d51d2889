package main

import (
	"encoding/xml"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"plat/index/similar/internal/search"
	"plat/internal/vector"
)

func writeSet(t *testing.T, directory, name string, properties ...string) {
	t.Helper()
	text := `{"features":[{"properties":` + strings.Join(properties, `},{"properties":`) + `}]}`
	if err := os.WriteFile(filepath.Join(directory, name+".geojson"), []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestRunPrintsTablesAndDrawsTheChart(t *testing.T) {
	directory := t.TempDir()
	writeSet(t, directory, "letters", `{"a":1,"b":2}`, `{"a":3,"b":4}`, `{"a":5,"b":6}`)
	s := settings{data: directory, chart: filepath.Join(directory, "chart.svg"), points: 200, queries: 5, runs: 2}
	var tables, progress strings.Builder
	if err := run(s, &tables, &progress); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(progress.String(), "Skipping landsat") {
		t.Errorf("the progress is %q", progress.String())
	}
	// 200 points of two dimensions fit in one block.
	oneBlock := "| uniform, d = 2 |" + strings.Repeat(" 1.0 |", treeCount) + " 1.00 | 1.00–1.00 |\n"
	if got := strings.Count(tables.String(), oneBlock); got != queryCount {
		t.Errorf("%d tables have the row %q", got, oneBlock)
	}
	if !strings.Contains(tables.String(), "| letters, d = 2 |") {
		t.Error("the real set has no row")
	}
	text, err := os.ReadFile(s.chart)
	if err != nil {
		t.Fatal(err)
	}
	var drawing struct {
		Paths []struct {
			D string `xml:"d,attr"`
		} `xml:"path"`
	}
	if err := xml.Unmarshal(text, &drawing); err != nil {
		t.Fatal(err)
	}
	curves := 0
	for _, path := range drawing.Paths {
		if strings.Count(path.D, "L") == len(uniformDimensions)-1 && !strings.Contains(path.D, "NaN") {
			curves++
		}
	}
	if curves != 2*len(claims)*len(lines) {
		t.Errorf("the chart has %d curves", curves)
	}
}

// The count by boxes shares no code with the search, so each checks the other.
func TestAccessesAreThoseThatBoxesCallFor(t *testing.T) {
	r, err := measure(uniform(20, 1500, 20), 1)
	if err != nil {
		t.Fatal(err)
	}
	for tree, outcome := range r.runs[0] {
		if outcome.height != 3 || outcome.costs[pointStored].accesses < 3 {
			t.Errorf("%s has %+v, and a point costs %+v", trees[tree].name, outcome.census, outcome.costs[pointStored])
		}
		for query, c := range outcome.costs {
			if c.accesses > c.byBoxes || tree <= control && c.accesses != c.byBoxes {
				t.Errorf("%s, %s: %+v", trees[tree].name, queries[query].name, c)
			}
		}
	}
}

func TestAWrongAnswerIsAnError(t *testing.T) {
	set := newDataSet(uniform(3, 100, 2), 0)
	want := scanAnswers(set, 3)
	want[fiveNearest][1][4].ID++
	if _, err := try(cornerCut, set, want); err == nil || !strings.Contains(err.Error(), "5 nearest") {
		t.Errorf("the error is %v", err)
	}
}

func TestTheRadiusHoldsAboutTenPoints(t *testing.T) {
	set := newDataSet(uniform(5, 1000, 400), 0)
	within := 0
	for _, centre := range set.absent {
		for _, item := range set.items {
			if vector.Distance(centre, item.Object) <= set.radius {
				within++
			}
		}
	}
	if mean := float64(within) / 400; math.Abs(mean-10) > 1.5 {
		t.Errorf("it holds %v", mean)
	}
}

func TestRowsAreTheDistinctNumbers(t *testing.T) {
	directory := t.TempDir()
	writeSet(t, directory, "set", `{"v":[5,6],"a":4,"s":"x"}`, `{"a":1,"v":[2,3]}`, `{"a":4,"v":[5,6]}`)
	rows, err := readRows(directory, "set")
	if err != nil || !slices.EqualFunc(rows, []search.Vector{{1, 2, 3}, {4, 5, 6}}, slices.Equal) {
		t.Errorf("the rows are %v: %v", rows, err)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for want, properties := range map[string][]string{
		"letters: feature 2 has 2 numbers": {`{"a":1}`, `{"a":[1,2]}`},
		"under two distinct rows":          {`{"a":"x"}`, `{"a":"y"}`},
		"invalid character":                {`{`},
	} {
		s := settings{data: t.TempDir(), points: 1, queries: 1, runs: 1}
		writeSet(t, s.data, "letters", properties...)
		if err := run(s, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, not %q", err, want)
		}
	}
	if err := run(settings{}, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), "at least 1") {
		t.Errorf("the error is %v", err)
	}
}
