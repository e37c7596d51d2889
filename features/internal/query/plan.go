package query

import (
	"context"
	"errors"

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

// Planner plans one selection.
type Planner struct {
	ctx     context.Context
	layer   *layer.Layer
	indexes *lookup.Cache
	Meter   halt.Meter
	Trace   *Trace
	builds  int
}

// NewPlanner starts a plan, which an [Explanation] in the context hears of. indexes may be nil.
func NewPlanner(ctx context.Context, l *layer.Layer, indexes *lookup.Cache) *Planner {
	return &Planner{ctx: ctx, layer: l, indexes: indexes, Meter: halt.On(ctx), Trace: StartTrace(ctx, l)}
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

// TooFewToBuild is how many features had better be read than have an index built.
func (p *Planner) TooFewToBuild() int { return p.layer.Len() / buildAbove }

func (p *Planner) worthBuilding(features int) bool { return features > p.TooFewToBuild() }

// TooFewToLookUp is how many features are read sooner than an index is consulted.
func (p *Planner) TooFewToLookUp() int { return readsPerBlock * lookup.Blocks(p.layer) }

// Index returns nil if the subject has none and is not to get one, or if that cannot be built.
func (p *Planner) Index(subject cql2.Subject, build bool) (*lookup.Property, error) {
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

// Narrowing is criteria once property indexes have done what they can.
type Narrowing struct {
	// selector is nil if they could do nothing.
	selector selector
	// Tests is what its features have yet to pass.
	Tests Tests
	// couldBuild is set if more indexes might narrow it further.
	couldBuild bool
}

// Most bounds the features that are left.
func (p *Planner) Most(n *Narrowing) int {
	if n.selector == nil {
		return p.layer.Len()
	}
	return min(n.selector.most(), p.layer.Len())
}

// ShouldBuild reports whether so many features are left that more indexes would pay.
func (p *Planner) ShouldBuild(n *Narrowing) bool { return n.couldBuild && p.worthBuilding(p.Most(n)) }

// Use returns a test of whether property indexes have left a feature, or nil if they could do nothing.
func (p *Planner) Use(n *Narrowing) func(layer.Slot) bool {
	if n.selector == nil {
		return nil
	}
	p.Trace.noteIndexes(n.selector)
	return n.selector.has
}

// narrow uses the indexes that there are, and builds more if neither those nor the windows leave few features.
// Nil windows are everywhere.
func (p *Planner) narrow(cr *Criteria, windows []geo.Box) (Narrowing, error) {
	if p.indexes == nil || len(cr.filters) == 0 || p.placesAtMost(windows, p.TooFewToLookUp()) {
		return Narrowing{Tests: cr.AllTests()}, nil
	}
	terms := cr.Terms()
	n, err := p.Bind(cr, terms, false)
	if err != nil || !p.ShouldBuild(&n) {
		return n, err
	}
	if p.placesAtMost(windows, p.TooFewToBuild()) {
		return n, nil
	}
	return p.Bind(cr, terms, true)
}
