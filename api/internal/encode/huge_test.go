package encode

import (
	"context"
	"errors"
	"strings"
	"testing"

	"plat/internal/geometry/mend"
	"plat/internal/geometry/wkt"
	"plat/internal/store/page"
)

// drain takes the text at each pause, and fails at a given one.
type drain struct {
	sent           []byte
	pauses, failAt int
}

func (d *drain) Pause(text []byte) ([]byte, error) {
	d.sent = append(d.sent, text...)
	d.pauses++
	if d.pauses == d.failAt {
		return text[:0], context.Canceled
	}
	return text[:0], nil
}

func TestPausesChangeNoTextAndCanStopIt(t *testing.T) {
	const ring = "(0 0,1 0,1 1,0 0)"
	long := strings.Repeat("1.5 2,3 4,", mend.VerticesPerCheck) + "5 6"
	g, err := wkt.Parse("GEOMETRYCOLLECTION(POINT Z(1 2 3),POINT EMPTY,GEOMETRYCOLLECTION EMPTY,LINESTRING(" + long + ")," +
		"GEOMETRYCOLLECTION(MULTIPOINT(" + long + "),MULTILINESTRING((1 2,3 4 5),(6 7,8 9)))," +
		"POLYGON(" + ring + "," + ring + "),MULTIPOLYGON((" + ring + "),(" + ring + "," + ring + ")))")
	if err != nil {
		t.Fatal(err)
	}
	item := page.Item{ID: []byte("7"), Properties: []byte(`{"a":1}`), Geometry: g}
	for want, write := range map[string]func(*drain) ([]byte, error){
		string(item.AppendGeoJSON(nil)): func(d *drain) ([]byte, error) { return appendPausing(nil, item, d) },
		string(wkt.Append(nil, &g)):     func(d *drain) ([]byte, error) { return wkt.AppendPausing(nil, &g, d.Pause) },
	} {
		var whole drain
		rest, err := write(&whole)
		if got := string(whole.sent) + string(rest); err != nil || got != want || whole.pauses != 4 {
			t.Errorf("%d pauses give %.200s, %v; want %.200s", whole.pauses, got, err, want)
		}
		stopped := drain{failAt: 1}
		rest, err = write(&stopped)
		if !errors.Is(err, context.Canceled) || stopped.pauses != 1 || len(rest) > 100 {
			t.Errorf("a stop is followed by %d bytes, and gives %v", len(rest), err)
		}
	}
}
