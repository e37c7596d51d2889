package query

import (
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/lookup"
)

// Bind narrows by the indexes that there are and, with build, by more. terms is [Criteria.Terms].
func (p *Planner) Bind(cr *Criteria, terms []*cql2.Term, build bool) (Narrowing, error) {
	var size termSize
	for _, term := range terms {
		size.add(term)
	}
	if size.leaves*lookup.Blocks(p.layer) > maxLookups {
		return Narrowing{Tests: cr.AllTests()}, nil
	}
	b := binding{Planner: p, build: build}
	var n Narrowing
	var parts []selector
	for i, term := range terms {
		part, exact, err := b.bind(term)
		if err != nil {
			return Narrowing{}, err
		}
		if part != nil {
			parts = append(parts, part)
		}
		if !exact {
			n.Tests = append(n.Tests, cr.filters[i].Match)
		}
	}
	n.selector = intersect(parts)
	n.Tests = append(n.Tests, cr.tests...)
	n.couldBuild = b.missed && size.subjects <= maxSubjects
	return n, p.Meter.Err()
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
	*Planner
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
	index, err := b.Index(term.Subject, b.build)
	if index == nil {
		b.missed = true
		return nil, false, err
	}
	return &keyed{subject: term.Subject, keys: term.Keys, matches: index.Match(&b.Meter, term.Keys)}, !term.Loose, nil
}
