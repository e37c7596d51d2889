package props

import (
	"strings"
	"testing"
)

func TestAStrayByteIsFoundAnywhere(t *testing.T) {
	var cleaner Cleaner
	for before := range 20 {
		for after := range 20 {
			text := `{"` + strings.Repeat("a", before) + "\xff" + strings.Repeat("a", after) + `":1}`
			if _, err := cleaner.Clean([]byte(text)); err == nil {
				t.Errorf("%q passes", text)
			}
		}
	}
}

func TestFirstEndsWithItsValue(t *testing.T) {
	for _, value := range []string{`1`, `-12.5e+3`, `null`, `true`, `"a,b}"`, `"a\",b"`, `[1,2]`, `{"a":1,"b":{}}`} {
		for _, rest := range []string{`}`, `,"b":2}`, `,"b":{"c":1,"d":2}}`} {
			if got := First([]byte(value + rest)); string(got) != value {
				t.Errorf("%s%s starts with %s", value, rest, got)
			}
		}
	}
}
