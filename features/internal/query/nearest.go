package query

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// Vicinity asks for the features nearest to a geometry. Its fields are those of the public NearestQuery.
type Vicinity struct {
	From        geo.Geometry
	K           int
	MaxDistance *float64
	Filter      string
	Except      layer.ID
}

// Nearest calls visit with the nearest features, nearest first. If it fails, those visits mean nothing.
func Nearest(ctx context.Context, l *layer.Layer, q *Vicinity, visit func(r page.Record, metres float64)) error {
	from := shape.New(q.From)
	if from.Box.IsEmpty() {
		return fault.Invalid("the geometry to measure from is null or empty")
	}
	search, err := newNearestSearch(l, q.K, q.MaxDistance)
	if err != nil {
		return err
	}
	var cr criteria
	if err := cr.addFilter(l, q.Filter, nil); err != nil {
		return err
	}
	search.tests = cr.tests
	if except := q.Except; except != "" {
		isOther := func(row *cql2.Row) bool { return !layer.SameID(row.Record.ID(), except) }
		search.tests = append(search.tests, isOther)
	}
	row := cql2.Row{Meter: halt.On(ctx)}
	if _, err := search.run(&row, l.Tree(), from, nil, visit); err != nil {
		return err
	}
	return ctx.Err()
}

// nearestSearch is safe for concurrent use.
type nearestSearch struct {
	layer *layer.Layer
	tests tests
	k     int
	// limit is a haversine.
	limit float64
}

func newNearestSearch(l *layer.Layer, k int, maxDistance *float64) (*nearestSearch, error) {
	if k < 1 {
		return nil, fault.Invalid("k is %d; it must be at least 1", k)
	}
	limit, err := haversineLimit(maxDistance)
	if err != nil {
		return nil, err
	}
	return &nearestSearch{layer: l, k: k, limit: limit}, nil
}

// neighbourhood is an index of the features to choose from.
type neighbourhood interface {
	Nearest(index.Metric) iter.Seq2[index.Entry, float64]
}

// run visits the neighbours of a shape, and returns how many entries it considered. allowed, unless nil,
// rules features out without their being read. The visits mean nothing if the row's meter stops.
func (n *nearestSearch) run(
	row *cql2.Row, among neighbourhood, from *shape.Shape, allowed func(layer.Slot) bool,
	visit func(page.Record, float64),
) (considered int, err error) {
	g := gauge{nearestSearch: n, row: row, from: from, origin: sphere.From(from), allowed: allowed}
	g.cutoff = contender{haversine: n.limit, id: math.MaxUint64}
	found := 0
	for entry, haversine := range among.Nearest(index.Metric{Bound: g.bound, Exact: g.exact}) {
		if g.failure != nil {
			return 0, g.failure
		}
		r, err := read(&row.Meter, n.layer, layer.SlotOf(entry.ID))
		if err != nil {
			return 0, err
		}
		visit(r, sphere.Metres(haversine))
		found++
		if found == n.k {
			break
		}
	}
	return g.considered, nil
}

// gauge is the metric of one search.
type gauge struct {
	*nearestSearch
	row     *cql2.Row
	from    *shape.Shape
	origin  *sphere.Origin
	allowed func(layer.Slot) bool

	considered int
	failure    error
	// cutoff is what an answer cannot come after. It falls as contenders gather, so
	// that a search among millions of ties holds few of them in its queue.
	cutoff     contender
	contenders []contender
}

// contender is an entry's place in the order of answers.
type contender struct {
	haversine float64
	id        uint64
}

func (c contender) compare(other contender) int {
	if c.haversine != other.haversine {
		return cmp.Compare(c.haversine, other.haversine)
	}
	return cmp.Compare(c.id, other.id)
}

var never = math.Inf(1)

func (g *gauge) bound(b index.Box) float64 {
	if g.row.Meter.Stops(g.from.Steps()) {
		return never
	}
	if least := g.origin.Bound(layer.GeoBox(b)); least <= g.limit {
		return least
	}
	return never
}

func (g *gauge) exact(entry index.Entry) float64 {
	g.considered++
	slot := layer.SlotOf(entry.ID)
	losesEvenAtZero := g.cutoff.haversine == 0 && entry.ID > g.cutoff.id
	if losesEvenAtZero || (g.allowed != nil && !g.allowed(slot)) {
		return never
	}
	g.row.Record, g.failure = read(&g.row.Meter, g.layer, slot)
	if g.failure != nil {
		return math.Inf(-1) // Comes out at once, and ends the search.
	}
	if !g.tests.pass(g.row) {
		return never
	}
	haversine := sphere.Between(&g.row.Meter, g.from, g.row.Shape(), g.limit)
	if g.considered > crowd && !g.contend(contender{haversine: haversine, id: entry.ID}) {
		return never
	}
	return haversine
}

// contend reports whether a measured entry may yet be an answer.
func (g *gauge) contend(next contender) bool {
	if next.compare(g.cutoff) > 0 {
		return false
	}
	g.contenders = append(g.contenders, next)
	if len(g.contenders)/2 >= g.k {
		slices.SortFunc(g.contenders, contender.compare)
		g.contenders = g.contenders[:g.k]
		g.cutoff = g.contenders[g.k-1]
	}
	return true
}
