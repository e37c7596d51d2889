package call

import "strings"

// escapeLoose escapes what clients such as QGIS leave bare in a query string, so that it can be read as a form.
// A semicolon is always itself. So is a plus in a value that has %20, since a form would not spell a space both ways.
func escapeLoose(query string) string {
	mixesSpaces := strings.Contains(query, "+") && strings.Contains(query, "%20")
	if mixesSpaces {
		pairs := strings.Split(query, "&")
		for i, pair := range pairs {
			name, value, _ := strings.Cut(pair, "=")
			if strings.Contains(value, "%20") {
				pairs[i] = name + "=" + strings.ReplaceAll(value, "+", "%2B")
			}
		}
		query = strings.Join(pairs, "&")
	}
	return strings.ReplaceAll(query, ";", "%3B")
}
