package features

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"

	"plat/index"
	"plat/internal/halt/halttest"
)

// inOrder returns the ids of a collection's features as they are stored, and the version of each.
func inOrder(t *testing.T, c *Collection) (ids []string, versions map[string]string) {
	t.Helper()
	records, _ := ask(t, c, Query{Limit: 10000})
	versions = map[string]string{}
	for _, r := range records {
		ids = append(ids, r.ID().String())
		versions[r.ID().String()] = r.Version()
	}
	return ids, versions
}

// scatteredPoints have the ids 1 to n.
func scatteredPoints(t *testing.T, n int) (list []Feature) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range n {
		point, err := Point(rng.Float64()*90, rng.Float64()*60)
		check(t, err)
		list = append(list, Feature{ID: IntID(int64(i + 1)), Geometry: point, Properties: fmt.Appendf(nil, `{"n":%d}`, i)})
	}
	return list
}

func TestRepackGivesAnImportsOrderAndKeepsAllElse(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	db := openDB(t, dir)
	list := scatteredPoints(t, 301)
	for _, f := range list {
		_, err := db.Put(ctx, "c", f, PutOptions{CreateCollection: true})
		check(t, err)
	}
	check(t, db.Delete(ctx, "c", IntID(301), Condition{}))
	settings := Settings{Title: new("T"), Index: new(index.Kind("rstar")), IndexedProperties: &[]string{"n"}}
	check(t, db.Configure(ctx, "c", settings))
	wantOrder, _ := inOrder(t, importAll(t, db, "imported", list[:300]))
	before := view(t, db, "c")
	oldOrder, wantVersions := inOrder(t, before)

	var events []Event
	stop := db.Watch(func(e Event) { events = append(events, e) })
	check(t, db.Repack(ctx, "c"))
	stop()
	if len(events) != 1 || !events[0].Whole {
		t.Errorf("watchers got %+v, not one replace", events)
	}
	if order, _ := inOrder(t, before); !slices.Equal(order, oldOrder) {
		t.Error("an earlier snapshot has changed")
	}

	after := view(t, db, "c")
	order, versions := inOrder(t, after)
	if !slices.Equal(order, wantOrder) || slices.Equal(order, oldOrder) {
		t.Errorf("the order is %v, and an import's %v", order, wantOrder)
	}
	if !maps.Equal(versions, wantVersions) {
		t.Error("the features have changed")
	}
	want := before.Info()
	want.Sequence = after.Info().Sequence
	if got := after.Info(); !reflect.DeepEqual(got, want) || !got.Edited {
		t.Errorf("the collection is %+v, want %+v", got, want)
	}
	added, err := db.Put(ctx, "c", Feature{}, PutOptions{})
	check(t, err)
	if added.ID != IntID(302) {
		t.Errorf("a new feature has the id %v, though 301 was once in use", added.ID)
	}

	check(t, db.Repack(ctx, "imported"))
	if view(t, db, "imported").Info().Edited {
		t.Error("a repack counts as an edit")
	}
}

func TestRepackLosesNoConcurrentWrite(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	db := openDB(t, dir)
	list := scatteredPoints(t, 1400)
	_, err := db.Import(ctx, "c", source(list[:1000]), ImportOptions{})
	check(t, err)
	var writers sync.WaitGroup
	for share := range slices.Chunk(list[1000:], 100) {
		writers.Go(func() {
			for _, f := range share {
				if _, err := db.Put(ctx, "c", f, PutOptions{}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	for range 10 {
		if err := db.Repack(ctx, "c"); err != nil {
			t.Error(err)
		}
	}
	writers.Wait()
	check(t, db.Close())

	c := view(t, openDB(t, dir), "c")
	for _, f := range list {
		_, err := c.Get(f.ID)
		check(t, err)
	}
	problems, err := c.Check(ctx)
	check(t, err)
	if len(problems) > 0 || c.Info().Count != len(list) {
		t.Errorf("there are %d features, and the problems %v", c.Info().Count, problems)
	}
}

func TestARepackThatIsStoppedChangesNothing(t *testing.T) {
	db := openDB(t, t.TempDir())
	before := importAll(t, db, "c", scatteredPoints(t, 1000))
	stopped := 0
	for looks := 0; ; looks++ {
		err := db.Repack(halttest.After(looks), "c")
		if err == nil {
			break
		}
		stopped++
		if !errors.Is(err, context.Canceled) || view(t, db, "c") != before {
			t.Fatalf("stopped at look %d, it gave %v or changed the collection", looks, err)
		}
	}
	if stopped < 2 {
		t.Errorf("it could be stopped at only %d places", stopped)
	}
}

func TestRepackOfAnEmptyOrAbsentCollection(t *testing.T) {
	db := openDB(t, t.TempDir())
	importAll(t, db, "empty", nil)
	check(t, db.Repack(t.Context(), "empty"))
	if count := view(t, db, "empty").Info().Count; count != 0 {
		t.Errorf("it has %d features", count)
	}
	if err := db.Repack(t.Context(), "nosuch"); !errors.Is(err, ErrNotFound) {
		t.Errorf("the error is %v", err)
	}
}
