package features

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"plat/features/internal/query"
	"plat/internal/props"
)

func numbered(n int) []Feature {
	list := make([]Feature, n)
	for i := range list {
		list[i].Geometry, _ = Point(float64(i%100)/10, float64(i/100)/10)
		list[i].Properties = fmt.Appendf(nil, `{"n":%d,"name":"Name %d","odd":%t}`, i, i, i%2 == 1)
	}
	return list
}

func openRoomy(t *testing.T, dir string) *DB {
	db, err := Open(dir, Options{})
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

func planOf(t *testing.T, c *Collection, q Query) (Plan, *Result) {
	ctx, explanation := Explain(t.Context())
	result, err := c.Query(ctx, q)
	check(t, err)
	return explanation.Plans()[0], result
}

func TestThePlannerTakesTheNarrowerIndex(t *testing.T) {
	c := importAll(t, openRoomy(t, t.TempDir()), "c", numbered(10_000))
	half := &Box{West: -1, South: -1, East: 11, North: 4.95}
	speck := &Box{West: 0.05, South: -1, East: 0.35, North: 0.05}
	byName := []SortKey{{Property: "name"}}
	for _, each := range []struct {
		query   Query
		want    string
		matched int
	}{
		{Query{Equal: map[string]string{"n": "77"}}, "property [n] 0", 1},
		{Query{Filter: "n BETWEEN 10 AND 19 OR name IN ('Name 5000')"}, "property [n name] 0", 11},
		{Query{Filter: "CASEI(name) LIKE 'name 99%'"}, "property [CASEI(name)] 0", 111},
		{Query{Filter: "odd AND n < 10", BBox: &Box{West: -1, South: -1, East: 11, North: 11}}, "property [n] 10", 5},
		{Query{Filter: "odd", BBox: speck}, "spatial [] 3", 2},
		{Query{Filter: "odd", BBox: half}, "spatial [odd] 0", 2500},
		{Query{Filter: "n * 2 = 8"}, "none [] 10000", 1},
		{Query{Filter: "name >= 'Name 9'", SortBy: byName}, "property [name] 0", 1111},
		{Query{SortBy: byName}, "property [name] 0", 10_000},
	} {
		each.query.Limit = 5
		plan, result := planOf(t, c, each.query)
		got := fmt.Sprint(plan.Index, " ", plan.Properties, " ", plan.FeaturesRead)
		if got != each.want || result.Matched != each.matched {
			t.Errorf("%+v: %s and %d matched; want %s and %d", each.query, got, result.Matched, each.want, each.matched)
		}
	}
}

func TestNearestIsDrivenByARareValue(t *testing.T) {
	c := importAll(t, openRoomy(t, t.TempDir()), "c", numbered(10_000))
	from, _ := Point(0, 0)
	for range 2 {
		ctx, explanation := Explain(t.Context())
		found, err := c.Nearest(ctx, NearestQuery{From: from, K: 2, Filter: "n > 9990"})
		check(t, err)
		plan := explanation.Plans()[0]
		if len(found) != 2 || found[0].Record.ID() != IntID(9992) || plan.Index != "property" || plan.FeaturesRead > 500 {
			t.Errorf("%d found, by %+v", len(found), plan)
		}
	}
}

func TestIndexedPropertiesAreReadyAtEachStart(t *testing.T) {
	dir := t.TempDir()
	db := openRoomy(t, dir)
	settings := Settings{IndexedProperties: &[]string{"n"}}
	for _, options := range []ImportOptions{{Settings: settings}, {}} { // The replace keeps the setting.
		_, err := db.Import(t.Context(), "c", source(numbered(500)), options)
		check(t, err)
	}
	if err := db.Configure(t.Context(), "c", Settings{IndexedProperties: &[]string{"N"}}); !errors.Is(err, ErrInvalid) {
		t.Errorf("an unknown property gave %v", err)
	}
	check(t, db.Close())
	db = openRoomy(t, dir)
	c := view(t, db, "c")
	recipes := query.StandingRecipes(c.layer)
	for deadline := time.Now().Add(time.Minute); len(recipes) != 1 || !db.indexes.Has(c.layer, recipes[0]); {
		if time.Now().After(deadline) {
			t.Fatalf("%v are listed, and no index came", c.Info().IndexedProperties)
		}
		time.Sleep(time.Millisecond)
	}
}

// Each snapshot must count just its own features, through edits, appends and checkpoints.
func TestIndexesFollowConcurrentWrites(t *testing.T) {
	db, err := Open(t.TempDir(), Options{Memory: 8 << 20})
	check(t, err)
	defer func() { check(t, db.Close()) }()
	list := numbered(2000)
	_, err = db.Import(t.Context(), "c", source(list), ImportOptions{Settings: Settings{IndexedProperties: &[]string{"n"}}})
	check(t, err)
	var running sync.WaitGroup
	for w := range 4 {
		running.Go(func() {
			rng := rand.New(rand.NewPCG(1, uint64(w)))
			for i := range 150 {
				f := list[rng.IntN(len(list))]
				f.ID = IntID(1 + rng.Int64N(2200))
				_, err := db.Put(t.Context(), "c", f, PutOptions{})
				if i%25 == 0 {
					_, err = db.Import(t.Context(), "c", source(append(numbered(70), f)), ImportOptions{Append: true})
				}
				if err := errors.Join(err, compareCounts(t.Context(), db, rng.IntN(2000))); err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	running.Wait()
}

func compareCounts(ctx context.Context, db *DB, below int) error {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	c, err := snapshot.Collection("c")
	if err != nil {
		return err
	}
	indexed, errIndexed := c.Query(ctx, Query{Filter: fmt.Sprint("n < ", below)})
	scanned, errScanned := c.Query(ctx, Query{Filter: fmt.Sprint("n + 0 < ", below)})
	if err := errors.Join(errIndexed, errScanned); err != nil {
		return err
	}
	if !slices.Equal(indexed.slots, scanned.slots) {
		return fmt.Errorf("the index has %d below %d, and a scan %d", indexed.Matched, below, scanned.Matched)
	}
	return nil
}

func TestStatistics(t *testing.T) {
	var list []Feature
	for _, value := range strings.Fields(`5 1 1.0 9007199254740993 "x" "x" "x" null 3 true 2`) {
		list = append(list, Feature{Properties: []byte(`{"v":` + value + `,"s":"` + strings.Trim(value, `"`) + `"}`)})
	}
	c := importAll(t, openRoomy(t, t.TempDir()), "c", append(list, Feature{}))
	for _, each := range []struct {
		property string
		query    StatisticsQuery
		want     string
	}{
		{"v", StatisticsQuery{Quantiles: 3, Commonest: 3}, `12 2 7 1 9007199254740993 [1 1 3 9007199254740993] [{"x" 3} {1 2} {true 1}]`},
		{"v", StatisticsQuery{Filter: "v > 2", Quantiles: 1}, `3 0 3 3 9007199254740993 [3 9007199254740993] []`},
		{"s", StatisticsQuery{Quantiles: 2, Commonest: 1}, `12 1 9 "1" "x" [] [{"x" 3}]`},
		{"v", StatisticsQuery{Filter: "v < 0", Quantiles: 2, Commonest: 1}, `0 0 0   [] []`},
	} {
		s, err := c.Statistics(t.Context(), each.property, each.query)
		check(t, err)
		var commonest []string
		for _, v := range s.Commonest {
			commonest = append(commonest, fmt.Sprintf("{%s %d}", v.Value, v.Count))
		}
		got := fmt.Sprintf("%d %d %d %s %s %s %s", s.Count, s.Nulls, s.Distinct, s.Min, s.Max, s.Quantiles, commonest)
		if got != each.want {
			t.Errorf("%s, %+v:\n got %s\nwant %s", each.property, each.query, got, each.want)
		}
	}
}

func TestStatisticsBeyondTheirMemoryAreTheSame(t *testing.T) {
	q := StatisticsQuery{Quantiles: 7, Commonest: 3}
	var answers [2]*Statistics
	var plans [2]Plan
	for i, db := range []*DB{openRoomy(t, t.TempDir()), openDB(t, t.TempDir())} {
		ctx, explanation := Explain(t.Context())
		var err error
		answers[i], err = importAll(t, db, "c", numbered(14_000)).Statistics(ctx, "n", q)
		check(t, err)
		plans[i] = explanation.Plans()[0]
	}
	if !reflect.DeepEqual(answers[0], answers[1]) || plans[0].FeaturesRead != 0 || plans[1].FeaturesRead < 28_000 {
		t.Errorf("%+v by %+v, but %+v by %+v", answers[0], plans[0], answers[1], plans[1])
	}
}

func TestSortingIsExactPastTheFloats(t *testing.T) {
	want := strings.Fields(`false -9007199254740993 -9007199254740992 0.5 9007199254740992 9007199254740993
		9223372036854775807 9223372036854775808 9223372036854775809 "" "a" ["<"] ["="] null`)
	var list []Feature
	for _, value := range slices.Backward(want) {
		list = append(list, Feature{Properties: []byte(`{"v":` + value + `}`)})
	}
	c := importAll(t, openRoomy(t, t.TempDir()), "c", list)
	var got []string
	for q := (Query{SortBy: []SortKey{{Property: "v"}}, Limit: 1}); len(got) == 0 || q.Cursor != "" && len(got) < 99; {
		records, result := ask(t, c, q)
		got = append(got, string(props.Get(records[0].Properties(), "v")))
		q.Cursor = result.Next
	}
	if !slices.Equal(got, want) {
		t.Errorf("the order is %s", got)
	}
}
