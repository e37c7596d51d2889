// Package dissolve merges the features that agree in some properties.
package dissolve

import (
	"context"
	"errors"
	"iter"
	"slices"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
	"plat/features/internal/query/derived"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// Terms says which features to merge. Its fields are those of the public DissolveQuery.
type Terms struct {
	By         []string
	Aggregates []derived.Aggregate
	Filter     string
	BBox       *query.Box
	Heights    *query.Heights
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
	criteria query.Criteria
	by       []string
	totals   *derived.Totals
}

// unionStep is some of a group's geometry. A group's last step has its properties.
type unionStep struct {
	group      *group
	shapes     []*shape.Shape
	properties []byte
	// united is set once shapes is a single union.
	united bool
}

// Run gives one feature per group, in the order of the groups' values.
func Run(ctx context.Context, l *layer.Layer, terms Terms) (derived.Features, error) {
	cr, err := query.Within(terms.BBox, terms.Heights)
	if err != nil {
		return derived.Features{}, err
	}
	d := &dissolving{ctx: ctx, layer: l, indexes: terms.Indexes, criteria: cr, by: terms.By}
	if err := d.criteria.AddFilter(l, terms.Filter, nil); err != nil {
		return derived.Features{}, err
	}
	for _, name := range terms.By {
		if err := l.CheckProperty(name); err != nil {
			return derived.Features{}, err
		}
	}
	totals, err := derived.NewTotals(l, featureCount, terms.Aggregates)
	if err != nil {
		return derived.Features{}, err
	}
	d.totals = totals
	return derived.Features{Properties: slices.Concat(terms.By, totals.Names), Items: derived.Numbered(d.items)}, nil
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
	for g, err := range d.groups() {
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
	d.totals.Reset()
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
		r, err := query.Read(&meter, d.layer, slot)
		if err != nil {
			yield(unionStep{}, err)
			return false
		}
		d.totals.Add(&meter, r)
		each := r.Shape(new(shape.Shape))
		if each.Kind != geo.KindNone {
			step.shapes = append(step.shapes, each)
			vertices += each.Vertices()
		}
	}
	step.properties = d.totals.AddTo(g.key)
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
		return step, fault.Invalid("the group %.200s cannot be merged: %w; %s", step.group.key, err,
			query.IntricateAdvice)
	}
	if union.Vertices() == 0 {
		union = geo.Geometry{}
	}
	step.shapes = []*shape.Shape{shape.New(union)}
	return step, err
}
