package layer

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"plat/internal/fault"
)

const maxNameBytes = 128

// CheckName keeps collections' names safe in a URL path, a comma-separated list and a file name.
func CheckName(name string) error {
	fits := name != "" && len(name) <= maxNameBytes
	if fits && name[0] != '.' && utf8.ValidString(name) && !strings.ContainsFunc(name, unfitForName) {
		return nil
	}
	return fault.Invalid(
		"%.140q cannot name a collection: use up to %d letters, digits, '_', '-' and '.', with no '.' first",
		name, maxNameBytes)
}

func unfitForName(r rune) bool {
	return !unicode.In(r, unicode.L, unicode.M, unicode.N) && !strings.ContainsRune("_-.", r)
}
