// Package nearest finds the features nearest to a geometry, on the sphere.
package nearest

import (
	"context"
	"errors"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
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

// Find calls visit with the nearest features, nearest first. If it fails, those visits mean nothing.
func Find(ctx context.Context, l *layer.Layer, q *Vicinity, visit func(r page.Record, metres float64)) error {
	from := shape.New(q.From)
	if from.Box.IsEmpty() {
		return fault.Invalid("the geometry to measure from is null or empty")
	}
	search, err := NewSearch(l, q.K, q.MaxDistance)
	if err != nil {
		return err
	}
	var cr query.Criteria
	if err := cr.AddFilter(l, q.Filter, nil); err != nil {
		return err
	}
	if except := q.Except; except != "" {
		isOther := func(row *cql2.Row) bool { return !layer.SameID(row.Record.ID(), except) }
		cr.AddTest(isOther)
	}
	search.tests = cr.AllTests()
	row := cql2.Row{Meter: halt.On(ctx)}
	s := search.NewSeeker(&row)
	if q.Filter == "" || q.Indexes == nil {
		s.follow(query.StartTrace(ctx, l))
		err = s.Run(from, visit)
	} else {
		p := query.NewPlanner(ctx, l, q.Indexes)
		s.follow(p.Trace)
		err = s.runPlanned(p, &cr, from, visit)
	}
	if err != nil {
		return err
	}
	return ctx.Err()
}

// follow has the seeker report to a trace, which may be nil.
func (s *Seeker) follow(trace *query.Trace) {
	s.trace = trace
	trace.DriveBy(query.ByPlace)
}

// errImpatient ends a search that has considered more entries than it was allowed.
var errImpatient = errors.New("the search has gone on too long")

// runPlanned cannot know how near the matches lie. So it searches in ways that cost ever more
// to begin, and gives up each once it has cost as much as beginning the next would.
func (s *Seeker) runPlanned(
	p *query.Planner, cr *query.Criteria, from *shape.Shape, visit func(page.Record, float64),
) error {
	attempt := func(patience int) (bool, error) { return s.attempt(from, 2*s.K+patience, visit) }
	if done, err := attempt(p.TooFewToLookUp()); done {
		return err
	}
	terms := cr.Terms()
	n, err := p.Bind(cr, terms, false)
	if err != nil {
		return err
	}
	if p.ShouldBuild(&n) {
		s.narrowTo(p, &n)
		if done, err := attempt(p.TooFewToBuild()); done {
			return err
		}
		n, err = p.Bind(cr, terms, true)
		if err != nil {
			return err
		}
	}
	s.narrowTo(p, &n)
	if !p.CanIndex(&n) {
		return s.Run(from, visit)
	}
	if done, err := attempt(2 * p.Most(&n)); done {
		return err
	}
	s.tree, err = p.TreeOf(&n)
	if err != nil {
		return err
	}
	return s.Run(from, visit)
}

func (s *Seeker) narrowTo(p *query.Planner, n *query.Narrowing) {
	s.tests = n.Tests
	if isLeft := p.Use(n); isLeft != nil {
		s.Allowed = isLeft
	}
}

// attempt is Run, unless that would consider more than so many entries. It then visits none, and reports false.
func (s *Seeker) attempt(from *shape.Shape, patience int, visit func(page.Record, float64)) (done bool, err error) {
	type neighbour struct {
		record page.Record
		metres float64
	}
	var found []neighbour
	s.patience = patience
	err = s.Run(from, func(r page.Record, metres float64) { found = append(found, neighbour{r, metres}) })
	s.patience = 0
	if errors.Is(err, errImpatient) {
		s.failure = nil
		return false, nil
	}
	for _, each := range found {
		visit(each.record, each.metres)
	}
	return true, err
}
