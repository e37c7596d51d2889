package query

import (
	"context"
	"errors"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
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
	// Indexes may be nil.
	Indexes *lookup.Cache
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
	if except := q.Except; except != "" {
		isOther := func(row *cql2.Row) bool { return !layer.SameID(row.Record.ID(), except) }
		cr.tests = append(cr.tests, isOther)
	}
	search.tests = cr.allTests()
	row := cql2.Row{Meter: halt.On(ctx)}
	s := search.newSeeker(&row)
	s.trace = startTrace(ctx, l)
	s.trace.driveBy(byPlace)
	if len(cr.filters) == 0 || q.Indexes == nil {
		err = s.run(from, visit)
	} else {
		p := &planner{ctx: ctx, layer: l, indexes: q.Indexes, meter: halt.On(ctx), trace: s.trace}
		err = p.nearest(s, &cr, from, visit)
	}
	if err != nil {
		return err
	}
	return ctx.Err()
}

// errImpatient ends a search that has considered more entries than it was allowed.
var errImpatient = errors.New("the search has gone on too long")

// nearest cannot know how near the matches lie. So it searches in ways that cost ever more
// to begin, and gives up each once it has cost as much as beginning the next would.
func (p *planner) nearest(s *seeker, cr *criteria, from *shape.Shape, visit func(page.Record, float64)) error {
	attempt := func(patience int) (bool, error) { return s.attempt(from, 2*s.k+patience, visit) }
	if done, err := attempt(p.tooFewToLookUp()); done {
		return err
	}
	terms := cr.terms()
	n, err := p.bindAll(cr, terms, false)
	if err != nil {
		return err
	}
	if n.couldBuild && p.worthBuilding(p.most(&n)) {
		s.narrowTo(n)
		if done, err := attempt(p.layer.Len() / buildAbove); done {
			return err
		}
		n, err = p.bindAll(cr, terms, true)
		if err != nil {
			return err
		}
	}
	s.narrowTo(n)
	if n.selector == nil || p.most(&n) > roomIn(p.layer)/entryBytes {
		return s.run(from, visit)
	}
	if done, err := attempt(2 * p.most(&n)); done {
		return err
	}
	p.trace.driveBy(byProperty)
	s.tree, err = p.treeOf(n.selector)
	if err != nil {
		return err
	}
	return s.run(from, visit)
}

func (s *seeker) narrowTo(n narrowing) {
	s.tests = n.tests
	if n.selector != nil {
		s.allowed = n.selector.has
		s.trace.noteIndexes(n.selector)
	}
}

// attempt is run, unless that would consider more than so many entries. It then visits none, and reports false.
func (s *seeker) attempt(from *shape.Shape, patience int, visit func(page.Record, float64)) (done bool, err error) {
	var found []Pair
	s.patience = patience
	err = s.run(from, func(r page.Record, metres float64) { found = append(found, Pair{Right: r, Metres: metres}) })
	s.patience = 0
	if errors.Is(err, errImpatient) {
		s.failure = nil
		return false, nil
	}
	for _, each := range found {
		visit(each.Right, each.Metres)
	}
	return true, err
}

// entryBytes is about what a feature takes while a tree is made for it.
const entryBytes = 96

// treeOf indexes just the selector's features.
func (p *planner) treeOf(s selector) (*index.Tree, error) {
	found, err := p.gather(s)
	if err != nil {
		return nil, err
	}
	all := candidates{planner: p, found: found, count: found.seal()}
	entries, err := all.entries()
	if err != nil {
		return nil, err
	}
	return index.LoadContext(p.ctx, entries, index.Options{})
}
