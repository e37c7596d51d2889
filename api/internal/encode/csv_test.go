package encode

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"plat/internal/props"
	"plat/internal/store/page"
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

func TestARowTakesOnlyCommasForTheColumnsThatItLacks(t *testing.T) {
	names := make([]string, 60_000)
	for i := range names {
		names[i] = fmt.Sprint("k", i)
	}
	table := newCSVTable(names)
	item := page.Item{ID: []byte("7"), Properties: []byte(`{"k5":"b","other":0,"k0":"a","k5":"again"}`)}
	row, _ := table.appendRow(nil, &item, nil)
	if want := "7,a,,,,,b" + strings.Repeat(",", len(names)-6) + ",\"\"\r\n"; string(row) != want {
		t.Errorf("the row starts %.20q and has %d bytes, want %d", row, len(row), len(want))
	}
	if n := testing.AllocsPerRun(10, func() { row, _ = table.appendRow(row[:0], &item, nil) }); n > 0 {
		t.Errorf("a row takes %v allocations", n)
	}
}

func TestChosenColumnsComeOnceEachAndInTheOrderAsked(t *testing.T) {
	view := View{Properties: []string{"c", "id", "a", "c"}}
	if got := view.columns([]string{"a", "b", "c"}); !slices.Equal(got, []string{"c", "a"}) {
		t.Errorf("the columns are %q", got)
	}
}
