package join

import (
	"fmt"
	"slices"
	"testing"

	"plat/features/internal/query/querytest"
	"plat/internal/store/page"
)

func TestOverlayColumnsHaveDistinctNames(t *testing.T) {
	l := querytest.LayerOf(t, []page.Item{{Properties: []byte(`{"a":1,"left_id":2,"right_a":3}`)}})
	want := []string{"left_id", "right_id", "a", "left_left_id", "right_a", "right_right_a", "right_left_id"}
	want = append(want, "right_right_right_a")
	if got := newOverlayColumns(l, l).names; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func BenchmarkOverlayColumnsOfManyNames(b *testing.B) {
	list := make([]page.Item, 60_000)
	for i := range list {
		list[i].Properties = fmt.Appendf(nil, `{"k%d":1}`, i)
	}
	l := querytest.LayerOf(b, list)
	for b.Loop() {
		newOverlayColumns(l, l)
	}
}
