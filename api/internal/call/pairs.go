package call

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
)

// pair is one parameter. A request has few and a handler asks for many, so a list is quicker than a map.
type pair struct{ name, value string }

const maxPairs = 10_000

// parsePairs reads a query string as a form, but for what clients such as QGIS leave unescaped. A semicolon
// is itself. So is a plus in a value that has %20, since a form would not spell a space both ways.
// With an error, it still returns the pairs that are sound.
func parsePairs(query string) (pairs []pair, err error) {
	count := strings.Count(query, "&") + 1
	if count > maxPairs {
		return nil, fmt.Errorf("it has over %d parameters", maxPairs)
	}
	pairs = make([]pair, 0, count)
	for text := range strings.SplitSeq(query, "&") {
		if text == "" {
			continue
		}
		name, value, _ := strings.Cut(text, "=")
		unescape := url.QueryUnescape
		if strings.Contains(value, "%20") {
			unescape = url.PathUnescape
		}
		name, badName := url.QueryUnescape(name)
		value, badValue := unescape(value)
		if badName != nil || badValue != nil {
			err = cmp.Or(err, badName, badValue)
			continue
		}
		pairs = append(pairs, pair{name, value})
	}
	return pairs, err
}
