package query_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
	"plat/features/internal/query/join"
	"plat/features/internal/query/nearest"
	"plat/features/internal/query/statistics"
	"plat/features/internal/sample"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// These tests ask each question with property indexes and without, while the layer is edited.

// awkward has values whose order or equality is easy to get wrong.
var awkward = strings.Fields(`null true false 0 -0.0 1 1.0 1.5 -1 2 7 1e2 100 1e999 -1e999
	9007199254740991 9007199254740992 9007199254740993 9007199254740992.0 9007199254740994 -9007199254740993
	-9007199254740992 9223372036854775807 9223372036854775808 9223372036854775809 1e19 10000000000000000000
	"" "a" "A" "ab" "Ab" "a%" "a_b" "a\\b" "a\u0000" "é" "É" "e\u0301" "ß" "ss" "1" "true" "1.0" "\u00e9t\u00e9" "z"
	"2020-01-01" "2020-01-02" "2020-01-01T00:00:00Z" "2020-01-01T12:00:00Z" "2020-01-02T01:00:00+03:00"
	"1969-12-31T23:59:59.5Z" [1] ["<"] {"a":1}`)

var (
	numberLiterals = strings.Fields(`0 1 1.0 1.5 -1 7 50 100 9007199254740992 9007199254740993 9007199254740992.0
		-9007199254740993 9223372036854775807 9223372036854775808 9223372036854775809 1e19 10000000000000000000`)
	textLiterals = strings.Fields(`'' 'a' 'A' 'ab' 'é' 'e' 'ss' '1' 'z' 'w5' 'w50' '2020-01-01' CASEI('AB') ACCENTI('é')`)
	timeLiterals = strings.Fields(`DATE('2020-01-01') DATE('2020-01-02') DATE('1969-12-31')
		TIMESTAMP('2020-01-01T00:00:00Z') TIMESTAMP('2020-01-01T12:00:00Z') TIMESTAMP('2020-01-01T22:00:00Z')`)
	patterns = strings.Fields(`'a%' 'a' '%' 'a\%' 'a\_b' 'a_b' 'a%b' '%b' 'é%' 'w1%' 'w1_' 'w%%' 'a\\%' '2020%'`)
)

type chooser struct{ *rand.Rand }

func (c chooser) of(list ...string) string { return list[c.IntN(len(list))] }

// item has a property of each sort: mixed, rarely there, unique, with few values, and often null.
func (c chooser) item(id int) page.Item {
	item := page.Item{ID: strconv.AppendInt(nil, int64(id), 10)}
	if id%7 == 0 {
		item.ID = fmt.Appendf(nil, `"w%d"`, id)
	}
	if c.IntN(30) > 0 {
		at := geo.Point{X: c.Float64() * 10, Y: c.Float64() * 10}
		item.Geometry = geo.Box{MinX: at.X, MinY: at.Y, MaxX: at.X + float64(c.IntN(2))/20, MaxY: at.Y}.Geometry()
	}
	item.Properties = fmt.Appendf(nil, `{"mixed":%s,"word":"w%d","n":%d`, c.of(awkward...), c.IntN(5000), c.IntN(100))
	if c.IntN(20) == 0 {
		item.Properties = fmt.Appendf(item.Properties, `,"rare":%s`, c.of(awkward...))
	}
	item.Properties = append(item.Properties, '}')
	return item
}

func (c chooser) condition() string {
	not := c.of("", "", "NOT ")
	operator := c.of("=", "=", "<>", "<", "<=", ">", ">=")
	mixed := c.of("mixed", "mixed", "rare")
	number := c.of(mixed, mixed, "n", "id")
	text := fmt.Sprintf(c.of("%s", "%s", "CASEI(%s)", "ACCENTI(%s)", "CASEI(ACCENTI(%s))"), c.of(mixed, "word"))
	anyLiteral := func() string {
		return c.of(slices.Concat(numberLiterals, textLiterals, timeLiterals, []string{"TRUE"})...)
	}
	quoted := func() string { return c.of("'7'", "'15'", "'50'", "'1000'") }
	switch c.IntN(17) {
	case 14:
		return fmt.Sprint(c.of("id", "n"), " ", operator, " ", quoted())
	case 15:
		return fmt.Sprintf("id %sIN (%s, %s)", not, quoted(), c.of(quoted(), "'w14'", "8"))
	case 16:
		return fmt.Sprint("plat:length ", c.of(operator+" 11050", operator+" 0", "IS NULL"))
	case 0:
		return fmt.Sprint(number, " ", operator, " ", c.of(numberLiterals...))
	case 1:
		return fmt.Sprint(c.of(textLiterals...), " ", operator, " ", text)
	case 2, 3:
		return fmt.Sprint(mixed, " ", operator, " ", anyLiteral())
	case 4:
		return fmt.Sprint(number, " ", not, "BETWEEN ", c.of(numberLiterals...), " AND ", c.of(numberLiterals...))
	case 5:
		return fmt.Sprintf("%s %sIN (%s, %s)", number, not, c.of(numberLiterals...), c.of(numberLiterals...))
	case 6:
		return fmt.Sprintf("%s %sIN (%s, %s, %s)", mixed, not, anyLiteral(), anyLiteral(), anyLiteral())
	case 7:
		return fmt.Sprintf("%s %sIN (%s, %s)", text, not, c.of(textLiterals...), c.of(textLiterals...))
	case 8:
		return fmt.Sprint(c.of(mixed, text), " IS ", not, "NULL")
	case 9, 10:
		return fmt.Sprint(text, " ", not, "LIKE ", c.of(patterns...))
	case 11:
		span := c.of(c.of(timeLiterals...), "INTERVAL('2020-01-01', '2020-01-01T12:00:00Z')", "INTERVAL('..', '2020-01-02')")
		relation := c.of("T_AFTER", "T_BEFORE", "T_DURING", "T_INTERSECTS", "T_DISJOINT", "T_STARTEDBY", "T_CONTAINS")
		return fmt.Sprintf(c.of("%s(%s, %s)", "%[1]s(%[3]s, %[2]s)"), relation, mixed, span)
	case 12:
		return mixed
	}
	return c.of("n * 2 > 90", "n = id", "S_INTERSECTS(geom, BBOX(2, 2, 6, 9))")
}

func (c chooser) filter(depth int) string {
	if depth == 0 || c.IntN(3) == 0 {
		return c.condition()
	}
	return fmt.Sprintf("%s(%s %s %s)", c.of("", "", "NOT "), c.filter(depth-1), c.of("AND", "OR"), c.filter(depth-1))
}

func (c chooser) box() *query.Box {
	if c.IntN(2) == 0 {
		return nil
	}
	x, y := c.Float64()*10, c.Float64()*10
	size := []float64{0.2, 2, 8, 50}[c.IntN(4)]
	return &query.Box{West: x - size, South: y - size, East: x + size, North: y + size}
}

func (c chooser) selection() query.Selection {
	q := query.Selection{BBox: c.box(), Limit: []int{1, 7, 60, 0}[c.IntN(4)]}
	switch c.IntN(8) {
	case 0:
		q.Equal = map[string]string{"mixed": c.of("1", "1.0", "true", "a", "[1]", "1e999", "9007199254740993", "")}
	case 1:
		q.Since = c.of("", "2020-01-01", "2020-01-01T06:00:00Z")
		q.Until = c.of("2020-01-01", "2020-01-01T12:00:00Z")
	case 2:
	default:
		q.Filter = c.filter(2)
	}
	for range c.IntN(3) {
		q.SortBy = append(q.SortBy, query.SortKey{Property: c.of("mixed", "mixed", "word", "n", "rare", "id", "plat:length"), Descending: c.IntN(2) == 0})
	}
	return q
}

// edited is a layer that changes, with its indexes.
type edited struct {
	chooser
	t       *testing.T
	layer   *layer.Layer
	indexes *lookup.Cache
	ids     int
}

// newEdited spreads few features over several blocks, with pages that have one each.
func newEdited(t *testing.T, seed uint64) *edited {
	const crowded, lonely = 2000, 2 * lookup.BlockPages
	e := &edited{chooser: chooser{rand.New(rand.NewPCG(seed, 1))}, t: t, ids: crowded + lonely}
	backing := &layer.Backing{Store: sample.Store(t, t.TempDir()), Memory: layer.NewMemory(1 << 28)}
	e.indexes = lookup.NewCache(backing.Memory)
	schema := layer.NewSchema()
	var pages [][]page.Item
	for id := 1; id <= e.ids; id++ {
		if id > crowded || id%page.MaxRows == 1 {
			pages = append(pages, nil)
		}
		item := e.item(id)
		schema.Count(&item, +1)
		pages[len(pages)-1] = append(pages[len(pages)-1], item)
	}
	e.Shuffle(len(pages), func(i, k int) { pages[i], pages[k] = pages[k], pages[i] })
	draft := layer.NewDraft(backing, "c", 1)
	packer := draft.Pack(e.ids, schema)
	var batch kv.Batch
	for _, items := range pages {
		_, err := packer.Add(layer.EncodePage(items), &batch, &batch)
		sample.Check(t, err)
	}
	sample.Check(t, backing.Commit(&batch))
	sample.Check(t, packer.Index(t.Context()))
	sample.Check(t, draft.Configure(layer.Settings{TimeProperty: new("mixed")}))
	e.layer = draft.Finish(new(kv.Batch))
	return e
}

func (e *edited) edit(edits int) {
	draft := e.layer.Revise()
	for range edits {
		item := e.item(1 + e.IntN(e.ids+200))
		slot, old, err := draft.Find(item.ID)
		sample.Check(e.t, err)
		if !old.Vacant() && e.IntN(5) == 0 {
			item = page.Item{}
		}
		sample.Check(e.t, draft.Place(slot, &old, item))
	}
	e.layer = draft.Hold()
}

// agree asks with and without indexes, and returns the plans with them.
func agree[Answer any](
	t *testing.T, indexes *lookup.Cache, question any, ask func(context.Context, *lookup.Cache) (Answer, error),
) []query.Plan {
	t.Helper()
	var explanation query.Explanation
	got, err := ask(query.Explain(t.Context(), &explanation), indexes)
	sample.Check(t, err)
	want, err := ask(t.Context(), nil)
	sample.Check(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%+v\nby %+v\ngives %.600s\nwant  %.600s", question, explanation.Plans(), fmt.Sprint(got), fmt.Sprint(want))
	}
	return explanation.Plans()
}

func (e *edited) askPages(l *layer.Layer) []query.Plan {
	q := e.selection()
	return agree(e.t, e.indexes, q, func(ctx context.Context, indexes *lookup.Cache) ([]query.Page, error) {
		var pages []query.Page
		next := q
		next.Indexes = indexes
		for len(pages) == 0 || next.Cursor != "" && len(pages) < 4 {
			p, err := query.Select(ctx, l, &next)
			if err != nil {
				return nil, err
			}
			next.Cursor = p.Next
			pages = append(pages, p)
		}
		return pages, nil
	})
}

func (e *edited) askNearest(l *layer.Layer) []query.Plan {
	at := geo.Point{X: e.Float64() * 12, Y: e.Float64() * 12}
	q := nearest.Vicinity{From: geo.SegmentBox(at, at).Geometry(), K: 1 + e.IntN(20), Filter: e.filter(1), Except: "5"}
	return agree(e.t, e.indexes, q, func(ctx context.Context, indexes *lookup.Cache) (found []string, err error) {
		q.Indexes = indexes
		err = nearest.Find(ctx, l, &q, func(r page.Record, metres float64) { found = append(found, fmt.Sprint(string(r.ID()), metres)) })
		return found, err
	})
}

func (e *edited) askJoin(l *layer.Layer) []query.Plan {
	terms := join.Terms{Predicate: query.DWithin, Distance: new(5000.0), LeftFilter: e.filter(1), RightFilter: e.filter(1), BBox: e.box()}
	return agree(e.t, e.indexes, terms, func(ctx context.Context, indexes *lookup.Cache) (found []string, _ error) {
		terms.Indexes = indexes
		j, err := join.New(l, l, terms)
		if err != nil {
			return nil, err
		}
		for pair, err := range j.Pairs(ctx) {
			if err != nil {
				return nil, err
			}
			found = append(found, fmt.Sprintf("%s %s", pair.Left.ID(), pair.Right.ID()))
		}
		return found, nil
	})
}

func (e *edited) askStatistics(l *layer.Layer) []query.Plan {
	q := statistics.Survey{Property: e.of("mixed", "word", "n", "rare"), BBox: e.box(), Quantiles: e.IntN(6), Commonest: e.IntN(6)}
	q.Filter = e.of("", e.filter(1))
	return agree(e.t, e.indexes, q, func(ctx context.Context, indexes *lookup.Cache) (*statistics.Result, error) {
		q.Indexes = indexes
		return statistics.Summarize(ctx, l, &q)
	})
}

func (e *edited) askSieve(l *layer.Layer) []query.Plan {
	filter := e.filter(1)
	box := *cmp.Or(e.box(), &query.Box{West: -180, South: -90, East: 180, North: 90})
	return agree(e.t, e.indexes, filter, func(ctx context.Context, indexes *lookup.Cache) ([]index.Entry, error) {
		sieve, err := query.NewSieve(ctx, l, indexes, filter, box)
		if err != nil {
			return nil, err
		}
		var passed []index.Entry
		for entry := range l.Tree().Search(index.Enclose(box.West, box.South, box.East, box.North)) {
			passes, err := sieve.Passes(entry)
			sample.Check(e.t, err)
			if passes {
				passed = append(passed, entry)
			}
		}
		slices.SortFunc(passed, func(a, b index.Entry) int { return cmp.Compare(layer.SlotOf(a.ID), layer.SlotOf(b.ID)) })
		entries, err := sieve.Entries()
		if !slices.Equal(entries, passed) || len(passed) > sieve.Most() {
			e.t.Fatalf("%s: %d entries, %d that pass, and at most %d", filter, len(entries), len(passed), sieve.Most())
		}
		return passed, err
	})
}

func TestAnswersAreTheSameWithAndWithoutIndexes(t *testing.T) {
	seed, _ := strconv.ParseUint(os.Getenv("PLAT_SEED"), 10, 64)
	e := newEdited(t, seed)
	questions := []func(*layer.Layer) []query.Plan{
		e.askPages, e.askPages, e.askPages, e.askPages, e.askPages, e.askNearest, e.askStatistics, e.askSieve, e.askJoin,
	}
	drivers := map[string]int{}
	old := e.layer
	for round := range 150 {
		e.edit([]int{0, 1, 5, 40, 400}[round%5])
		for i, ask := range questions {
			l := e.layer
			if (i+round)%8 == 0 {
				l = old // A snapshot from before the indexes last caught up.
			}
			for _, plan := range ask(l) {
				drivers[plan.Index]++
			}
		}
		if round%40 == 39 || round < 100 && round%3 == 0 {
			old = e.layer
		}
	}
	if drivers[query.ByProperty] < 500 || drivers[query.ByPlace] < 300 || drivers[query.ByScan] < 20 {
		t.Errorf("the plans were driven by %v", drivers)
	}
}
