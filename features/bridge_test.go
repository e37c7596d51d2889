package features

import (
	"fmt"
	"slices"
	"testing"

	"plat/index"
)

func TestPrioritiesLastAndFollowEachSnapshot(t *testing.T) {
	dir := t.TempDir()
	db := openRoomy(t, dir)
	put := func(id, rank int) {
		g, err := ParseWKT(fmt.Sprintf("POINT(%d 0)", id))
		check(t, err)
		f := Feature{ID: IntID(int64(id)), Geometry: g, Properties: fmt.Appendf(nil, `{"rank":%d}`, rank)}
		_, err = db.Put(t.Context(), "c", f, PutOptions{})
		check(t, err)
	}
	// first returns the id, which is also the longitude, of the feature of highest priority.
	first := func(c *Collection, cached bool) int {
		p, err := prioritiesOf(t.Context(), c)
		check(t, err)
		if !cached {
			p.(*priorities).known = nil
		}
		var best index.Entry
		var highest uint64
		for _, e := range slices.Collect(c.Index().Search(index.Box{MinX: -180, MaxX: 180})) {
			priority, err := p.Of(e)
			check(t, err)
			if priority > highest {
				best = e
				highest = priority
			}
		}
		return int(best.Box.MinX)
	}
	_, err := db.Import(t.Context(), "c", func(func([]Feature, error) bool) {}, ImportOptions{})
	check(t, err)
	for id := range 70 {
		put(id, -id)
	}
	check(t, db.Configure(t.Context(), "c", Settings{PriorityProperty: new("rank")}))
	before := db.Snapshot()
	old, err := before.Collection("c")
	check(t, err)
	got := []int{first(old, true)}
	put(69, 5)
	after := db.Snapshot()
	changed, err := after.Collection("c")
	check(t, err)
	got = append(got, first(changed, true), first(changed, false), first(old, true))
	before.Close()
	after.Close()
	check(t, db.Close())
	got = append(got, first(view(t, openRoomy(t, dir), "c"), true))
	if want := []int{0, 69, 69, 0, 69}; !slices.Equal(got, want) {
		t.Errorf("the highest are %v, not %v", got, want)
	}
}
