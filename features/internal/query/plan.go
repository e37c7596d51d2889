package query

import (
	"context"
	"errors"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/measure"
	"plat/internal/halt"
)

// The planner decides, for every kind of query, which indexes to use and which to build.
// Its choices change the cost of an answer and never the answer.
const (
	// buildAbove is the share of a layer, as one in so many, that a query must be left
	// to read before an index is built for it. Building reads all of it.
	buildAbove = 32
	// readsPerBlock is how many features can be read and tested in the time that one block of an index is consulted.
	readsPerBlock = 8
	// maxBuilds is how many indexes one query builds, and maxSubjects how many it may name if it is to build any.
	maxBuilds   = 4
	maxSubjects = 16
	// maxLookups bounds a query's terms times the layer's blocks, and so the memory of its selector.
	maxLookups = 200_000
)

// planner plans one selection.
type planner struct {
	ctx     context.Context
	layer   *layer.Layer
	indexes *lookup.Cache
	meter   halt.Meter
	trace   *trace
	builds  int
}

func newPlanner(ctx context.Context, l *layer.Layer, indexes *lookup.Cache) *planner {
	return &planner{ctx: ctx, layer: l, indexes: indexes, meter: halt.On(ctx), trace: startTrace(ctx, l)}
}

// StandingRecipes lists the indexes that a layer's settings keep ready.
func StandingRecipes(l *layer.Layer) []lookup.Recipe {
	head := l.Head()
	var recipes []lookup.Recipe
	for _, name := range head.IndexedProperties {
		if !l.Schema().Has(name) && !measure.IsName(name) {
			continue
		}
		recipes = append(recipes, lookup.ByKey{Keyer: cql2.Subject{Property: name}})
		if name == head.TimeProperty {
			recipes = append(recipes, timeRecipe(l))
		}
	}
	return recipes
}

// worthBuilding reports whether reading that many features is enough to build an index instead.
func (p *planner) worthBuilding(features int) bool { return features > p.layer.Len()/buildAbove }

// tooFewToLookUp is how many features are read sooner than an index is consulted.
func (p *planner) tooFewToLookUp() int { return readsPerBlock * lookup.Blocks(p.layer) }

// index returns nil if the subject has none and is not to get one, or if that cannot be built.
func (p *planner) index(subject cql2.Subject, build bool) (*lookup.Property, error) {
	var recipe lookup.Recipe = lookup.ByKey{Keyer: subject}
	if !p.indexes.Has(p.layer, recipe) {
		if !build || p.builds == maxBuilds {
			return nil, nil
		}
		p.builds++
	}
	found, err := p.indexes.Get(p.ctx, p.layer, recipe)
	if errors.Is(err, fault.ErrDamaged) {
		return nil, nil // A scan fails only if it needs the damaged page.
	}
	index, _ := found.(*lookup.Property)
	return index, err
}

// narrowing is criteria once property indexes have done what they can.
type narrowing struct {
	// selector is nil if they could do nothing.
	selector selector
	// tests is what its features have yet to pass.
	tests tests
	// couldBuild is set if more indexes might narrow it further.
	couldBuild bool
}

// most bounds the features that are left.
func (p *planner) most(n *narrowing) int {
	if n.selector == nil {
		return p.layer.Len()
	}
	return min(n.selector.most(), p.layer.Len())
}

// narrow uses the indexes that there are, and builds more if neither those nor the windows leave few features.
// Nil windows are everywhere.
func (p *planner) narrow(cr *criteria, windows []geo.Box) (narrowing, error) {
	if p.indexes == nil || len(cr.filters) == 0 || p.placesAtMost(windows, p.tooFewToLookUp()) {
		return narrowing{tests: cr.allTests()}, nil
	}
	terms := cr.terms()
	n, err := p.bindAll(cr, terms, false)
	if err != nil || !n.couldBuild || !p.worthBuilding(p.most(&n)) {
		return n, err
	}
	if p.placesAtMost(windows, p.layer.Len()/buildAbove) {
		return n, nil
	}
	return p.bindAll(cr, terms, true)
}

// bindAll is given a term, or nil, for each of the criteria's filters.
func (p *planner) bindAll(cr *criteria, terms []*cql2.Term, build bool) (narrowing, error) {
	var size termSize
	for _, term := range terms {
		size.add(term)
	}
	if size.leaves*lookup.Blocks(p.layer) > maxLookups {
		return narrowing{tests: cr.allTests()}, nil
	}
	b := binding{planner: p, build: build}
	var n narrowing
	var parts []selector
	for i, term := range terms {
		part, exact, err := b.bind(term)
		if err != nil {
			return narrowing{}, err
		}
		if part != nil {
			parts = append(parts, part)
		}
		if !exact {
			n.tests = append(n.tests, cr.filters[i].Match)
		}
	}
	n.selector = intersect(parts)
	n.tests = append(n.tests, cr.tests...)
	n.couldBuild = b.missed && size.subjects <= maxSubjects
	return n, p.meter.Err()
}

// termSize measures terms. It stops listing subjects once there are too many.
type termSize struct {
	leaves, subjects int
	listed           [maxSubjects + 1]cql2.Subject
}

func (size *termSize) add(term *cql2.Term) {
	if term == nil {
		return
	}
	for _, part := range term.Parts {
		size.add(part)
	}
	if term.Parts != nil {
		return
	}
	size.leaves++
	if size.subjects <= maxSubjects && !slices.Contains(size.listed[:size.subjects], term.Subject) {
		size.listed[size.subjects] = term.Subject
		size.subjects++
	}
}

// binding turns terms into selectors.
type binding struct {
	*planner
	build bool
	// missed is set once an index was wanted and not there.
	missed bool
}

// bind returns a selector that has at least the term's features, or nil. exact is set if it has no others.
func (b *binding) bind(term *cql2.Term) (_ selector, exact bool, err error) {
	if term == nil {
		return nil, false, nil
	}
	if term.Parts == nil {
		return b.bindKeys(term)
	}
	exact = !term.Loose
	var parts []selector
	for _, each := range term.Parts {
		part, partIsExact, err := b.bind(each)
		if err != nil || part == nil && term.Any {
			return nil, false, err
		}
		if part != nil {
			parts = append(parts, part)
		}
		exact = exact && partIsExact
	}
	if term.Any {
		return anyOf(parts), exact, nil
	}
	return intersect(parts), exact, nil
}

func (b *binding) bindKeys(term *cql2.Term) (_ selector, exact bool, err error) {
	index, err := b.index(term.Subject, b.build)
	if index == nil {
		b.missed = true
		return nil, false, err
	}
	return &keyed{subject: term.Subject, keys: term.Keys, matches: index.Match(&b.meter, term.Keys)}, !term.Loose, nil
}

// noteIndexes tells the trace whose indexes a selector uses, the most selective first.
func (t *trace) noteIndexes(s selector) {
	if t == nil {
		return
	}
	switch s := s.(type) {
	case *keyed:
		t.useIndexOf(s.subject)
	case allOf:
		for _, part := range s {
			t.noteIndexes(part)
		}
	case anyOf:
		t.noteIndexes(allOf(s))
	}
}
