package locate

import (
	"strings"
	"unicode"
)

// markers are the words for no value, in lower case and without punctuation or spaces.
var markers = setOf(`na nan null none nil nul nat inf infinity undefined unknown unk missing empty blank tbd tba
	nodata novalue nofix nolocation nocoordinates notavailable notapplicable notprovided notreported notrecorded
	notfound notknown notset unavailable withheld redacted nd nr nv nc ns sd ka unbekannt keineangabe inconnu
	desconocido sindatos sindato semdados onbekend nvt нд нет нетданных 不明 なし 无 無 未知 없음
	nanind 1ind 1qnan 1inf 1ind00 1qnan0`)

// IsMissing reports whether a trimmed cell that should hold a coordinate or a geometry says that there is none.
func IsMissing(cell string) bool {
	const longest = 24
	switch {
	case len(cell) > longest:
		return false
	case cell == `\N`, strings.HasPrefix(cell, "#") && strings.ContainsAny(cell, "!?"): // As in #DIV/0!.
		return true
	}
	word := strings.Map(func(r rune) rune {
		if !isAlphanumeric(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, cell)
	return word == "" || markers[word]
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
