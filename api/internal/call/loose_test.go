package call

import (
	"net/url"
	"strings"
	"testing"
)

// A value must come through as a form writes it, as a URI does, and as QGIS does, whatever stands beside it.
func FuzzLooseQuery(f *testing.F) {
	for _, seed := range []string{"a > 1e+06", "zone = 'UTC+1'", "x = 'a;b'", "%20+", "a&b=c; d", ""} {
		f.Add(seed)
	}
	bare := strings.NewReplacer("%2B", "+", "%3B", ";")
	f.Fuzz(func(t *testing.T, value string) {
		form := url.QueryEscape(value)
		uri := strings.ReplaceAll(form, "+", "%20")
		spellings := []string{form, uri}
		if strings.Contains(value, " ") {
			spellings = append(spellings, bare.Replace(uri))
		}
		for _, spelling := range spellings {
			got, err := url.ParseQuery(escapeLoose("a=1+2&v=" + spelling + "&b=1%20+2"))
			if err != nil || got.Get("v") != value || got.Get("a") != "1 2" || got.Get("b") != "1 +2" {
				t.Errorf("%q is read as %q (%v)", spelling, got, err)
			}
		}
	})
}
