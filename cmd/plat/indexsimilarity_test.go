package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"plat/index/similar"
)

const (
	parcels = "../../examples/parcels.geojson"
	storms  = "../../examples/storms.geojson"
)

func TestCompareMeasuresEachSimilarityKindThatApplies(t *testing.T) {
	metricKinds := []similar.Kind{similar.Auto, similar.Scan, similar.MTree, similar.Slim, similar.DIndex}
	rowPattern := regexp.MustCompile(`(?m)^([a-z-]+)(?: +[0-9.]+){3} +([0-9.]+) +[0-9.]+$`)
	for _, c := range []struct {
		args, heading, scanned string
		kinds                  []similar.Kind
	}{
		{parcels + " --values price,built", "skipped: 0; dimensions: 2; scale: z.", "120.0", similar.Kinds()},
		{parcels + " --by shape", "By shape; features: 120; skipped: 0; dimensions: 32.", "120.0", similar.Kinds()},
		{parcels + " --by shape --orientation fixed", "dimensions: 16.", "120.0", similar.Kinds()},
		{storms + " --by route", "By route; features: 80; skipped: 0.", "80.0", metricKinds},
	} {
		out := mustRun(t, strings.Fields("index compare "+c.args)...)
		var kinds []similar.Kind
		for _, row := range rowPattern.FindAllStringSubmatch(out, -1) {
			kinds = append(kinds, similar.Kind(row[1]))
			if row[1] == "scan" && row[2] != c.scanned {
				t.Errorf("%s: the scan computes %s distances, not %s", c.args, row[2], c.scanned)
			}
		}
		if !slices.Equal(slices.Sorted(slices.Values(kinds)), slices.Sorted(slices.Values(c.kinds))) {
			t.Errorf("%s: the rows are %v, not %v", c.args, kinds, c.kinds)
		}
		_, picked, _ := strings.Cut(out, "auto picks ")
		pickedKind := similar.Kind(strings.TrimSuffix(picked, ".\n"))
		if !strings.Contains(out, c.heading) || pickedKind == similar.Auto || !slices.Contains(c.kinds, pickedKind) {
			t.Errorf("%s should print %q and auto's pick: %s", c.args, c.heading, out)
		}
		for line := range strings.SplitSeq(out, "\n") {
			if utf8.RuneCountInString(line) > 80 {
				t.Errorf("%s: a line is over 80 columns: %s", c.args, line)
			}
		}
	}
}

func TestCompareRefusesALikenessThatCannotBeMeasured(t *testing.T) {
	for args, cause := range map[string]string{
		storms + " --by shape":                      "storms.geojson: no feature is a polygon",
		parcels + " --by route":                     "no feature is a line",
		parcels + " --values price,address":         `"address" is never a number`,
		parcels + " --by colour":                    "values, shape or route",
		parcels + " --by values":                    "--values must name",
		parcels + " --values=":                      "--values must name",
		parcels + " --values price,":                "--values must name",
		parcels + " --by shape --values price":      "does not go with --by shape",
		parcels + " --values price --scale log":     "z, rank or none",
		parcels + " --scale z":                      "--scale needs --values",
		parcels + " --by shape --orientation north": "any or fixed",
		storms + " --by route --orientation fixed":  "--orientation needs --by shape",
		storms + " --by route --window 1":           "are for boxes",
	} {
		mustFail(t, cause, strings.Fields("index compare "+args)...)
	}
}
