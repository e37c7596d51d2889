package query

import (
	"context"
	"errors"
	"iter"
	"slices"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// DissolveTerms says which features to merge. Its fields are those of the public DissolveQuery.
type DissolveTerms struct {
	By         []string
	Aggregates []Aggregate
	Filter     string
	BBox       *Box
	Heights    *Heights
	// Indexes may be nil.
	Indexes *lookup.Cache
}

const (
	featureCount = "feature_count"
	// unionVertices is about how many vertices are merged in one step. A large
	// group is merged in steps, each of neighbours, and then the results of those.
	unionVertices = 16_000
)

// dissolving is one run of a dissolve.
type dissolving struct {
	ctx      context.Context
	layer    *layer.Layer
	indexes  *lookup.Cache
	criteria criteria
	by       []string
	totals   *totals
}

// unionStep is some of a group's geometry. A group's last step has its properties.
type unionStep struct {
	group      *group
	shapes     []*shape.Shape
	properties []byte
	// united is set once shapes is a single union.
	united bool
}

// Dissolve gives one feature per group, in the order of the groups' values.
func Dissolve(ctx context.Context, l *layer.Layer, terms DissolveTerms) (Derived, error) {
	d := &dissolving{ctx: ctx, layer: l, indexes: terms.Indexes, by: terms.By}
	if err := d.criteria.setBox(terms.BBox); err != nil {
		return Derived{}, err
	}
	if err := d.criteria.addHeights(terms.Heights); err != nil {
		return Derived{}, err
	}
	if err := d.criteria.addFilter(l, terms.Filter, nil); err != nil {
		return Derived{}, err
	}
	for _, name := range terms.By {
		if err := l.CheckProperty(name); err != nil {
			return Derived{}, err
		}
	}
	totals, err := newTotals(l, featureCount, terms.Aggregates)
	if err != nil {
		return Derived{}, err
	}
	d.totals = totals
	return Derived{Properties: slices.Concat(terms.By, totals.names), Items: numbered(d.items)}, nil
}

func (d *dissolving) items(yield func([]page.Item, error) bool) {
	parts := pipeline.Map(d.steps, d.unite)
	for step, err := range pipeline.Map(joinSteps(parts), d.unite) {
		if err != nil {
			yield(nil, err)
			return
		}
		item := page.Item{Geometry: step.shapes[0].Geometry, Properties: step.properties}
		if !yield([]page.Item{item}, nil) {
			return
		}
	}
}

func (d *dissolving) steps(yield func(unionStep, error) bool) {
	for g, err := range findGroups(newPlanner(d.ctx, d.layer, d.indexes), &d.criteria, d.by) {
		if err != nil {
			yield(unionStep{}, err)
			return
		}
		if !d.groupSteps(g, yield) {
			return
		}
	}
}

// groupSteps reports whether to go on.
func (d *dissolving) groupSteps(g *group, yield func(unionStep, error) bool) bool {
	d.totals.reset()
	step := unionStep{group: g}
	vertices := 0
	meter := halt.On(d.ctx)
	for _, slot := range g.slots {
		if vertices >= unionVertices {
			if !yield(step, nil) {
				return false
			}
			step = unionStep{group: g}
			vertices = 0
		}
		r, err := read(&meter, d.layer, slot)
		if err != nil {
			yield(unionStep{}, err)
			return false
		}
		d.totals.add(&meter, r)
		each := r.Shape(new(shape.Shape))
		if each.Kind != geo.KindNone {
			step.shapes = append(step.shapes, each)
			vertices += each.Vertices()
		}
	}
	step.properties = d.totals.addTo(g.key)
	return yield(step, nil)
}

// joinSteps makes one step of each group's.
func joinSteps(steps iter.Seq2[unionStep, error]) iter.Seq2[unionStep, error] {
	return func(yield func(unionStep, error) bool) {
		var earlier []*shape.Shape
		for step, err := range steps {
			if err == nil && step.properties == nil {
				earlier = append(earlier, step.shapes...)
				continue
			}
			step.united = earlier == nil
			step.shapes = append(earlier, step.shapes...)
			earlier = nil
			if !yield(step, err) {
				return
			}
		}
	}
}

func (d *dissolving) unite(step unionStep) (unionStep, error) {
	if err := d.ctx.Err(); err != nil || step.united {
		return step, err
	}
	union, err := overlay.Union(d.ctx, step.shapes)
	if errors.Is(err, overlay.ErrTooIntricate) {
		return step, fault.Invalid("the group %.200s cannot be merged: %w; %s", step.group.key, err, intricateAdvice)
	}
	if union.Vertices() == 0 {
		union = geo.Geometry{}
	}
	step.shapes = []*shape.Shape{shape.New(union)}
	return step, err
}
