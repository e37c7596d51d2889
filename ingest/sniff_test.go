package ingest

import (
	"strings"
	"testing"
)

func TestABinaryFileSentWithCurlsDataOptionIsToldSo(t *testing.T) {
	for _, start := range []string{"SQLite format 3\x10\x01\x01", "fgb\x03fgb\x01", "PK\x03\x04\x14\x08"} {
		reader := NewReader(strings.NewReader(start+strings.Repeat("\x01", 500)), Options{})
		_, _, err := reader.Single()
		reader.Close()
		if err == nil || !strings.Contains(err.Error(), "--data-binary") {
			t.Errorf("a file that starts with %q gives: %v", start, err)
		}
	}
}
