package call

import (
	"net/url"
	"slices"
	"strings"
	"testing"
)

// A value must come through as a form writes it, as a URI does, and as QGIS does, whatever stands beside it.
func FuzzPairs(f *testing.F) {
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
			got, err := parsePairs("a=1+2&v=" + spelling + "&&b=1%20+2")
			if err != nil || !slices.Equal(got, []pair{{"a", "1 2"}, {"v", value}, {"b", "1 +2"}}) {
				t.Errorf("%q is read as %q (%v)", spelling, got, err)
			}
		}
	})
}
