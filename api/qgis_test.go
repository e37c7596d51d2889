package api

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

// pythonWithQGIS skips the test, even under CI, unless QGIS is 3.40 or later: Debian 12's cannot edit.
func pythonWithQGIS(t *testing.T) (python string, version int) {
	const probe = "from qgis.core import Qgis; print(Qgis.QGIS_VERSION_INT)"
	for _, python := range []string{cmp.Or(os.Getenv("QGIS_PYTHON"), "/usr/bin/python3"), "python3"} {
		out, _ := exec.CommandContext(t.Context(), python, "-c", probe).Output() // With no QGIS, it prints no version.
		version, _ := strconv.Atoi(strings.TrimSpace(string(out)))
		if version >= 34000 {
			return python, version
		}
	}
	t.Skip("no Python has QGIS 3.40 or later; QGIS_PYTHON can name one")
	return "", 0
}

func TestQGISFiltersEditsAndDraws(t *testing.T) {
	python, version := pythonWithQGIS(t)
	options := Options{Token: "the-write-token-for-qgis", ReadToken: "the-read-token-for-qgis"}
	if version == 34003 {
		options = Options{} // That release leaves the header out of its requests for features.
	}
	s := newSite(t, options)
	send := func(method, path, body string) answer {
		return s.do(method, path, body, "Authorization", "Bearer "+options.Token)
	}
	var stops strings.Builder
	for i := range 40 {
		properties := fmt.Sprintf(`{"sign":"A+%d;B","riders":%d.5,"opened":"%d-01-01"}`, i%2, i*100_000, 1980+i)
		if i == 39 {
			properties = `{"sign":"last","rare":true}`
		}
		stops.WriteString(pointFeature(fmt.Sprintf(`"node/%d"`, i), float64(i), 50, properties))
	}
	send("PUT", "/collections/stops/items", stops.String()).want(201)
	send("PUT", "/collections/park/items", `{"type":"Polygon","coordinates":[[[0,0],[40,0],[40,40],[0,40],[0,0]]]}`).
		want(201)

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	client := exec.CommandContext(ctx, python, "testdata/qgis_client.py",
		s.url, t.TempDir(), options.Token, options.ReadToken)
	if out, err := client.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	const items = "/collections/stops/items"
	send("GET", items+"/node%2F1", "").want(200, `"coordinates":[7,8]`, `"sign":"A+1;B"`)
	send("GET", items+"/node%2F2", "").want(200, `"coordinates":[2,50]`, `"sign":"Żółć"`)
	send("GET", items+"/node%2F3", "").want(404)
	send("GET", items+"/node%2F4", "").want(200, `"coordinates":[9.99999`, `,20`)
	send("GET", items+"?sign=new", "").want(200, `"coordinates":[-3,40]`, `"numberMatched":1`)
}
