package encode

import (
	"bytes"
	"encoding/csv"
	"slices"
	"testing"

	"plat/internal/props"
)

func TestCellsReadBackAsText(t *testing.T) {
	for value, want := range map[string]string{
		`null`: "", `-1.5`: "-1.5", `"plain"`: "plain", `"a,\"b\"\nc"`: "a,\"b\"\nc", `{"a":[1,2]}`: `{"a":[1,2]}`,
		`"=1+1"`: "'=1+1", `" @x"`: "' @x", `"-1"`: "'-1",
	} {
		line := appendCell([]byte("first,"), props.Value(value))
		row, err := csv.NewReader(bytes.NewReader(line)).Read()
		if err != nil || !slices.Equal(row, []string{"first", want}) {
			t.Errorf("%s reads back as %q (%v)", value, row, err)
		}
	}
}

func TestOwnColumnsGiveWayToProperties(t *testing.T) {
	header := newCSVTable([]string{"id", "_id", "wkt"}).appendHeader(nil)
	if string(header) != "__id,id,_id,wkt,_wkt\r\n" {
		t.Errorf("the header is %q", header)
	}
}
