package chunk

import (
	"testing"

	"plat/features"
)

func TestParseIDAgreesWithUnmarshalJSON(t *testing.T) {
	for _, value := range []string{
		`7`, `-7`, `0`, `-0`, `1.50`, `1e3`, `99999999999999999999`,
		`""`, `"7"`, `"é <b>"`, `"\u0061"`, `"\ud800"`, `null`, `true`, `[]`,
	} {
		var want features.ID
		wantErr := want.UnmarshalJSON([]byte(value))
		got, err := ParseID([]byte(value))
		if got != want || (err == nil) != (wantErr == nil) {
			t.Errorf("%s gives %v, %v; want %v, %v", value, got, err, want, wantErr)
		}
	}
}
