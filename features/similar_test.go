package features

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"plat/index/similar"
)

func drawn(t *testing.T, id, wkt, properties string) Feature {
	t.Helper()
	g, err := ParseWKT(wkt)
	check(t, err)
	return Feature{ID: StringID(id), Geometry: g, Properties: []byte(properties)}
}

func similarIDs(t *testing.T, c *Collection, q SimilarQuery) (string, *SimilarResult) {
	t.Helper()
	result, err := c.Similar(t.Context(), q)
	check(t, err)
	wantSameWithoutIndexes(t, c, q, result)
	var ids []string
	for _, m := range result.Matches {
		ids = append(ids, m.Record.ID().String())
	}
	return strings.Join(ids, " "), result
}

func TestShapesAndRoutes(t *testing.T) {
	db := openRoomy(t, t.TempDir())
	list := []Feature{
		drawn(t, "flat", "POLYGON((0 0,0.4 0,0.4 0.1,0 0.1,0 0))", "{}"),
		drawn(t, "tall", "POLYGON((9 0,9.01 0,9.01 0.04,9 0.04,9 0))", "{}"),
		drawn(t, "fatter", "POLYGON((5 0,5.3 0,5.3 0.1,5 0.1,5 0))", "{}"),
		drawn(t, "east", "LINESTRING(0 0,1 0,2 0)", "{}"),
		drawn(t, "beside", "MULTILINESTRING((0 0,1 0.5),(2 0,2 0))", "{}"),
		drawn(t, "west", "LINESTRING(2 0,1 0,0 0)", "{}"),
		drawn(t, "spot", "POINT(0 0)", "{}"),
	}
	c := importAll(t, db, "c", list)
	if ids, result := similarIDs(t, c, SimilarQuery{Like: list[0], K: 9}); ids != "flat tall fatter" || result.Skipped != 4 {
		t.Errorf("whatever their turn: %s, with %d skipped", ids, result.Skipped)
	}
	if ids, _ := similarIDs(t, c, SimilarQuery{Like: list[0], K: 9, FixedOrientation: true}); ids != "flat fatter tall" {
		t.Errorf("as they lie: %s", ids)
	}
	const degree = 6_371_008.8 * math.Pi / 180
	for _, kind := range []similar.Kind{similar.Scan, similar.MTree, similar.Slim, similar.DIndex, similar.VA} {
		check(t, db.Configure(t.Context(), "c", Settings{SimilarityIndex: &kind}))
		c = view(t, db, "c")
		ids, result := similarIDs(t, c, SimilarQuery{Like: list[3], K: 9})
		if ids != "east beside west" || result.Skipped != 4 || (result.Index == kind) != kind.TakesAnyMetric() {
			t.Fatalf("%s: %s by %s, with %d skipped", kind, ids, result.Index, result.Skipped)
		}
		for i, degrees := range []float64{0, 0.5, 2} {
			metres := result.Matches[i].Distance
			if math.Abs(metres-degrees*degree) > 1e-3 {
				t.Errorf("%s: match %d is %v m away", kind, i, metres)
			}
			if _, near := similarIDs(t, c, SimilarQuery{Like: list[3], K: 9, MaxDistance: &metres}); len(near.Matches) != i+1 {
				t.Errorf("%s: %d are within just %v m", kind, len(near.Matches), metres)
			}
		}
	}
}

func TestRoutesAreCurrentAfterEdits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	line := func() Feature {
		x, y := rng.Float64()*9, rng.Float64()*9
		wkt := fmt.Sprintf("LINESTRING(%f %f,%f %f,%f %f)", x, y, x+rng.Float64(), y, x+1, y+rng.Float64())
		return drawn(t, fmt.Sprint(rng.IntN(500)), wkt, "{}")
	}
	db := openRoomy(t, t.TempDir())
	var list []Feature
	for id := range 400 {
		list = append(list, line())
		list[id].ID = StringID(fmt.Sprint(id))
	}
	importAll(t, db, "c", list)
	check(t, db.Configure(t.Context(), "c", Settings{SimilarityIndex: new(similar.MTree)}))
	for range 150 {
		f := line()
		_, err := db.Put(t.Context(), "c", f, PutOptions{})
		check(t, err)
		ids, result := similarIDs(t, view(t, db, "c"), SimilarQuery{Like: f, K: 20})
		if !strings.HasPrefix(ids, f.ID.String()+" ") || result.Index != similar.MTree {
			t.Fatalf("like %s, by %s: %s", f.ID, result.Index, ids)
		}
	}
}

func TestTheFeatureAskedAboutComesBeforeItsTwins(t *testing.T) {
	var list []Feature
	for id := range 200 {
		list = append(list, drawn(t, fmt.Sprint(id), "POINT(1 1)", fmt.Sprintf(`{"v":7,"n":%d}`, id)))
	}
	c := importAll(t, openRoomy(t, t.TempDir()), "c", list)
	for _, f := range list {
		q := SimilarQuery{Like: f, Values: []string{"v"}, K: 1}
		if ids, result := similarIDs(t, c, q); ids != f.ID.String() || result.Matches[0].Distance != 0 {
			t.Fatalf("like %s: %s at %v", f.ID, ids, result.Matches[0].Distance)
		}
	}
	for _, q := range []SimilarQuery{{Except: list[5].ID}, {Filter: "n <> 5"}} {
		q.Like, q.Values, q.K = list[5], []string{"v"}, 500
		if ids, result := similarIDs(t, c, q); len(result.Matches) != 199 || slices.Contains(strings.Fields(ids), "5") {
			t.Errorf("%d are found without it: %s", len(result.Matches), ids)
		}
	}
}

func TestBadSimilarQueriesNameTheCause(t *testing.T) {
	list := []Feature{
		drawn(t, "a", "POINT(0 0)", `{"n":0,"m":1,"text":"x","ragged":[1,2],"words":["x"],"some":null,"huge":1e400}`),
		drawn(t, "b", "POINT(0 1)", `{"n":2,"m":1,"text":"y","ragged":[1,2,3],"some":1}`),
	}
	c := importAll(t, openRoomy(t, t.TempDir()), "c", list)
	square := drawn(t, "", "POLYGON((0 0,1 0,1 1,0 0))", `{"ragged":[`+strings.Repeat("1,", 4096)+"1]}")
	swapped := drawn(t, "", "POINT(0 0)", `{"n":[1],"ragged":1}`)
	names := strings.Fields
	for want, q := range map[string]SimilarQuery{
		"has a Point, which has no shape":                    {},
		"a Point with no area":                               {By: ByShape},
		"a Point with no line":                               {By: ByRoute},
		"has no Polygon":                                     {Like: square},
		"must be values, shape or route":                     {By: "colour"},
		"needs values":                                       {By: ByValues},
		`a number in collection "c"; it holds string values`: {Values: names("n text")},
		`did you mean "n"`:                                   {Values: names("N")},
		`feature "b" has 3 values`:                           {Values: names("ragged")},
		"has 4097 values":                                    {Values: names("ragged"), Like: square},
		"must be the only one":                               {Values: names("n ragged")},
		`item 1 of property "words"`:                         {Values: names("words")},
		`"some" is null`:                                     {Values: names("some")},
		`"huge" is 1e400`:                                    {Values: names("huge")},
		`has no property "n"`:                                {Values: names("n"), Like: square},
		"every weight is 0":                                  {Values: names("n"), Weights: []float64{0}},
		"it is an array":                                     {Values: names("n"), Like: swapped},
		"it is a number":                                     {Values: names("ragged"), Like: swapped},
		"by values needs":                                    {Values: []string{}},
		"twice":                                              {Values: names("n n")},
		"which is 2, but it has 3":                           {Values: names("n m"), Weights: []float64{1, 2, 3}},
		"a weight is -1":                                     {Values: names("n"), Weights: []float64{-1}},
		"must be z, rank or none":                            {Values: names("n"), Scale: "log"},
		"no direction":                                       {Values: names("n"), Scale: ScaleNone, Cosine: true},
		"orientation is for shapes":                          {Values: names("n"), FixedOrientation: true},
		"for a search by values, and this":                   {Like: square, Cosine: true},
		"max-distance is -1":                                 {Values: names("n"), MaxDistance: new(-1.0)},
	} {
		q.K = 3
		if q.Like.Properties == nil {
			q.Like = list[0]
		}
		if _, err := c.Similar(t.Context(), q); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func workOf(t *testing.T, c *Collection, q SimilarQuery) (similar.Kind, similar.Work) {
	ctx, explanation := Explain(t.Context())
	result, err := c.Similar(ctx, q)
	check(t, err)
	return result.Index, *explanation.Plans()[0].Similarity
}

func TestAnIndexThatPrunesTooLittleIsLoadedAnew(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	list := numbered(5000)
	for i := range list {
		list[i].Properties = fmt.Appendf(nil, `{"a":%f,"b":%f}`, rng.Float64(), rng.Float64())
	}
	db := openRoomy(t, t.TempDir())
	importAll(t, db, "c", list)
	check(t, db.Configure(t.Context(), "c", Settings{SimilarityIndex: new(similar.XTree)}))
	c := view(t, db, "c")
	q := SimilarQuery{Like: list[0], Values: []string{"a", "b"}, K: 5}
	prunes := func() bool {
		kind, work := workOf(t, c, q)
		return kind == similar.XTree && work.NodesRead > 0 && work.DistancesComputed < len(list)/5
	}
	if !prunes() {
		t.Fatal("the first index does not prune")
	}
	for _, weights := range [][]float64{{1, 1e-6}, {0, 1}} {
		q.Weights = weights
		asked := 0
		for asked < 500 && !prunes() {
			asked++
		}
		if asked < 10 || asked == 500 {
			t.Errorf("with weights %v, the index prunes after %d searches", weights, asked)
		}
	}
}

func TestSimilarSearchesGoOnAmongWrites(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	db := openRoomy(t, t.TempDir())
	houses := importHouses(t, rng, db, 1500)
	ctx, stop := context.WithCancel(t.Context())
	var readers sync.WaitGroup
	for _, q := range houseQuestions[:3] {
		q.K = 5
		q.Like = drawn(t, "", "POINT(0 0)", `{"wide":5,"few":1,"constant":3,"offset":1e7,"skewed":2}`)
		readers.Go(func() {
			for ctx.Err() == nil {
				similarIDs(t, view(t, db, "c"), q)
			}
		})
	}
	editHouses(t, rng, db, houses, 100)
	stop()
	readers.Wait()

	q := SimilarQuery{Like: numbered(1)[0], Values: []string{"group"}, K: 1}
	q.Like.Properties = []byte(`{"group":3}`)
	if _, err := view(t, db, "c").Similar(ctx, q); !errors.Is(err, context.Canceled) {
		t.Errorf("a search under an ended context gives %v", err)
	}
	if _, result := similarIDs(t, view(t, db, "c"), q); result.Matches[0].Distance != 0 {
		t.Error("the search after an interrupted one finds no equal")
	}
}

func TestTheSimilarityIndexSettingLasts(t *testing.T) {
	dir := t.TempDir()
	db, err := Open(dir, Options{})
	check(t, err)
	options := ImportOptions{Settings: Settings{SimilarityIndex: new(similar.Kind("ball"))}}
	if _, err := db.Import(t.Context(), "c", source(numbered(3)), options); !errors.Is(err, ErrInvalid) {
		t.Errorf("an unknown kind gives %v", err)
	}
	options.Settings.SimilarityIndex = new(similar.SR)
	for _, options := range []ImportOptions{options, {}} {
		_, err = db.Import(t.Context(), "c", source(numbered(3)), options)
		check(t, err)
	}
	check(t, db.Close())
	if kind := view(t, openRoomy(t, dir), "c").Info().SimilarityIndex; kind != similar.SR {
		t.Errorf("after a replace and a restart, it is %s", kind)
	}
}
