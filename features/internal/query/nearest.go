package query

import (
	"cmp"
	"math"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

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

// seeker runs one search after another, for one goroutine.
type seeker struct {
	*nearestSearch
	row    *cql2.Row
	metric index.Metric
	tree   *index.Tree
	// among, unless nil, is searched in place of the tree.
	among *index.Subset
	// allowed, unless nil, rules features out without their being read.
	allowed func(layer.Slot) bool
	// patience, unless 0, is how many entries a search may consider.
	patience int
	trace    *trace

	from   *shape.Shape
	origin *sphere.Origin
	// considered counts the entries that the last search came to.
	considered int
	failure    error
	// cutoff is what an answer cannot come after. It falls as contenders gather, so
	// that a search among millions of ties holds few of them in its queue.
	cutoff     contender
	contenders []contender
}

func (n *nearestSearch) newSeeker(row *cql2.Row) *seeker {
	s := &seeker{nearestSearch: n, row: row, tree: n.layer.Tree()}
	s.metric = index.Metric{Bound: s.bound, Exact: s.exact}
	return s
}

// run visits the neighbours of a shape. The visits mean nothing if the row's meter stops.
func (s *seeker) run(from *shape.Shape, visit func(page.Record, float64)) error {
	s.from = from
	s.origin = sphere.From(from)
	s.considered = 0
	s.cutoff = contender{haversine: s.limit, id: math.MaxUint64}
	s.contenders = s.contenders[:0]
	found := 0
	take := func(entry index.Entry, haversine float64) (more bool) {
		if s.failure != nil {
			return false
		}
		r, err := s.layer.Record(layer.SlotOf(entry.ID))
		if err != nil {
			s.failure = err
			return false
		}
		visit(r, sphere.Metres(haversine))
		found++
		return found < s.k && !s.row.Meter.Stops(halt.FeatureSteps(0))
	}
	if s.among != nil {
		s.among.Nearest(s.metric)(take)
	} else {
		s.tree.Nearest(s.metric)(take)
	}
	return s.failure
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

// never leaves an entry out. atOnce makes it come next, so that a failure ends the search.
var never, atOnce = math.Inf(1), math.Inf(-1)

func (s *seeker) bound(b index.Box) float64 {
	// From a small shape, bounds cost too little to count.
	if s.from.Runs != nil && s.row.Meter.Stops(s.from.Steps()) {
		return never
	}
	if least := s.origin.Bound(layer.GeoBox(b)); least <= s.limit {
		return least
	}
	return never
}

func (s *seeker) exact(entry index.Entry) float64 {
	s.considered++
	if s.row.Meter.Stops(1) {
		s.failure = s.row.Meter.Err()
		return atOnce
	}
	if s.patience > 0 && s.considered > s.patience {
		s.failure = errImpatient
		return atOnce
	}
	slot := layer.SlotOf(entry.ID)
	losesEvenAtZero := s.cutoff.haversine == 0 && entry.ID > s.cutoff.id
	if losesEvenAtZero || (s.allowed != nil && !s.allowed(slot)) {
		return never
	}
	s.trace.countReads(1)
	s.row.Record, s.failure = read(&s.row.Meter, s.layer, slot)
	if s.failure != nil {
		return atOnce
	}
	if !s.tests.pass(s.row) {
		return never
	}
	haversine := sphere.Between(&s.row.Meter, s.from, s.row.Shape(), s.limit)
	if s.considered > crowd && !s.contend(contender{haversine: haversine, id: entry.ID}) {
		return never
	}
	return haversine
}

// contend reports whether a measured entry may yet be an answer.
func (s *seeker) contend(next contender) bool {
	if next.compare(s.cutoff) > 0 {
		return false
	}
	s.contenders = append(s.contenders, next)
	if len(s.contenders)/2 >= s.k {
		slices.SortFunc(s.contenders, contender.compare)
		s.contenders = s.contenders[:s.k]
		s.cutoff = s.contenders[s.k-1]
	}
	return true
}
