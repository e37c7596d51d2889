package client

import (
	"strings"
	"testing"
)

var rewordings = map[string]string{
	"if they are, set source-crs=EPSG:4326.":            "if they are, use --source-crs EPSG:4326.",
	"set encoding, such as encoding=gbk or big5":        "set --encoding, such as --encoding gbk or big5",
	"set layer and geometry-columns to take one":        "set --layer and --geometry-columns to take one",
	"To settle it, set time-format.":                    "To settle it, set --time-format.",
	"the layer's encoding crosses the antimeridian":     "the layer's encoding crosses the antimeridian",
	`no value for id-property "a \" set layer"`:         `no value for --id-property "a \" set layer"`,
	"set layer to one of source-crs, set layer":         "set --layer to one of source-crs, set layer",
	"time-format.csv has source-crs_2 and skip-invalid": "time-format.csv has source-crs_2 and --skip-invalid",
	"the file is empty; with curl, send one with -T":    "the file is empty",
}

func TestAsFlagsRespellsOptionsAndLeavesUsersText(t *testing.T) {
	for message, want := range rewordings {
		if got := AsFlags(message); got != want {
			t.Errorf("%q became %q", message, got)
		}
	}
}

func FuzzAsFlags(f *testing.F) {
	for message := range rewordings {
		f.Add(message)
	}
	f.Fuzz(func(t *testing.T, message string) {
		got := fromAfar(AsFlags(message))
		if strings.Count(got, `"`) != strings.Count(message, `"`) {
			t.Errorf("%q became %q", message, got)
		}
	})
}
