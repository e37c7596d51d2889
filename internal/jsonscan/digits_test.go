package jsonscan

import (
	"strings"
	"testing"
)

func TestDigitsEndAtAnyPlace(t *testing.T) {
	for before := range 10 {
		for digits := range 20 {
			for _, after := range []string{"", "}", "/", ":", "\xb5", "\xff1", ".12345678"} {
				text := strings.Repeat("1", before) + "98765432109876543210"[:digits] + after
				if got := digitsEnd([]byte(text), before); got != before+digits {
					t.Errorf("in %q from %d, they end at %d", text, before, got)
				}
			}
		}
	}
}
