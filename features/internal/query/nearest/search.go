package nearest

import (
	"cmp"
	"math"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// Crowd is how many entries it is no waste for one search to consider.
const Crowd = 128

// Search is for the k nearest features of a layer. It is safe for concurrent use.
type Search struct {
	layer *layer.Layer
	tests query.Tests
	K     int
	// limit is a haversine.
	limit float64
}

// NewSearch checks its arguments. maxDistance may be nil.
func NewSearch(l *layer.Layer, k int, maxDistance *float64) (*Search, error) {
	if k < 1 {
		return nil, fault.Invalid("k is %d; it must be at least 1", k)
	}
	limit, err := query.HaversineLimit(maxDistance)
	if err != nil {
		return nil, err
	}
	return &Search{layer: l, K: k, limit: limit}, nil
}

// Seeker runs one search after another, for one goroutine.
type Seeker struct {
	*Search
	row    *cql2.Row
	metric index.Metric
	tree   *index.Tree
	// Among, unless nil, is searched in place of the tree.
	Among *index.Subset
	// Allowed, unless nil, rules features out without their being read.
	Allowed func(layer.Slot) bool
	// patience, unless 0, is how many entries a search may consider.
	patience int
	trace    *query.Trace

	from       *shape.Shape
	origin     *sphere.Origin
	considered int
	failure    error
	// cutoff is what an answer cannot come after. It falls as contenders gather, so
	// that a search among millions of ties holds few of them in its queue.
	cutoff     contender
	contenders []contender
}

// NewSeeker starts a seeker that reads features into the row, and counts on its meter.
func (n *Search) NewSeeker(row *cql2.Row) *Seeker {
	s := &Seeker{Search: n, row: row, tree: n.layer.Tree()}
	s.metric = index.Metric{Bound: s.bound, Exact: s.exact}
	return s
}

// Run visits the neighbours of a shape. The visits mean nothing if the row's meter stops.
func (s *Seeker) Run(from *shape.Shape, visit func(page.Record, float64)) error {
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
		return found < s.K && !s.row.Meter.Stops(halt.FeatureSteps(0))
	}
	if s.Among != nil {
		s.Among.Nearest(s.metric)(take)
	} else {
		s.tree.Nearest(s.metric)(take)
	}
	return s.failure
}

// Considered counts the entries that the last search came to.
func (s *Seeker) Considered() int { return s.considered }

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

func (s *Seeker) bound(b index.Box) float64 {
	// From a small shape, bounds cost too little to count.
	if s.from.Runs != nil && s.row.Meter.Stops(s.from.Steps()) {
		return never
	}
	if least := s.origin.Bound(layer.GeoBox(b)); least <= s.limit {
		return least
	}
	return never
}

func (s *Seeker) exact(entry index.Entry) float64 {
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
	if losesEvenAtZero || (s.Allowed != nil && !s.Allowed(slot)) {
		return never
	}
	s.trace.CountReads(1)
	s.row.Record, s.failure = query.Read(&s.row.Meter, s.layer, slot)
	if s.failure != nil {
		return atOnce
	}
	if !s.tests.Pass(s.row) {
		return never
	}
	haversine := sphere.Between(&s.row.Meter, s.from, s.row.Shape(), s.limit)
	if s.considered > Crowd && !s.contend(contender{haversine: haversine, id: entry.ID}) {
		return never
	}
	return haversine
}

// contend reports whether a measured entry may yet be an answer.
func (s *Seeker) contend(next contender) bool {
	if next.compare(s.cutoff) > 0 {
		return false
	}
	s.contenders = append(s.contenders, next)
	if len(s.contenders)/2 >= s.K {
		slices.SortFunc(s.contenders, contender.compare)
		s.contenders = s.contenders[:s.K]
		s.cutoff = s.contenders[s.K-1]
	}
	return true
}
