package features

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"

	"plat/features/internal/cql2"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/pipeline"
	"plat/internal/props"
)

// DissolveQuery says which features to merge.
type DissolveQuery struct {
	// By lists the properties whose values make a group. With none, all features are one group.
	By         []string
	Aggregates []Aggregate
	// Filter, in CQL2 text, and BBox select the features.
	Filter string
	BBox   *Box
}

const (
	featureCount = "feature_count"
	// unionVertices is about how many vertices are merged in one step. A large
	// group is merged in steps, each of neighbours, and then the results of those.
	unionVertices = 16_000
)

// Dissolve gives one feature per group, in the order of the groups' values: the
// union of its geometries, with the By properties, feature_count and the aggregates.
func (c *Collection) Dissolve(ctx context.Context, q DissolveQuery) (*Derived, error) {
	var cr criteria
	if err := cmp.Or(cr.setBox(q.BBox), cr.addFilter(c, q.Filter, nil)); err != nil {
		return nil, err
	}
	for _, name := range q.By {
		if err := c.checkProperty(name); err != nil {
			return nil, err
		}
	}
	totals, err := c.newTotals(featureCount, q.Aggregates)
	if err != nil {
		return nil, err
	}
	steps := func(yield func(unionStep, error) bool) {
		groups, err := c.groups(ctx, cr, q.By)
		for i := 0; i < len(groups) && err == nil; i++ {
			err = c.unionSteps(groups[i], totals, func(step unionStep) bool { return yield(step, nil) })
		}
		if err != nil && !errors.Is(err, errStopped) {
			yield(unionStep{}, err)
		}
	}
	merged := pipeline.Map(joinSteps(pipeline.Map(steps, c.unite(ctx))), c.unite(ctx))
	return &Derived{slices.Concat(q.By, totals.names), numbered(func(yield func([]Feature, error) bool) {
		for step, err := range merged {
			if err != nil {
				yield(nil, err)
				return
			} else if !yield([]Feature{{Geometry: sealed(step.shapes[0].Geometry), Properties: step.properties}}, nil) {
				return
			}
		}
	})}, nil
}

type group struct {
	// key is the By properties, as an object.
	key   []byte
	slots []slot
}

func (c *Collection) groups(ctx context.Context, cr criteria, by []string) ([]*group, error) {
	chosen, _, err := c.subset(ctx, cr)
	if err != nil {
		return nil, err
	}
	found := map[string]*group{}
	for s := range c.slotsOf(chosen) {
		r, err := c.record(s)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		var key props.Builder
		for _, name := range by {
			key.Add(props.AppendString(nil, name), canonical(props.Get(r.Properties(), name)))
		}
		text := key.Object()
		g := found[string(text)]
		if g == nil {
			g = &group{key: text}
			found[string(text)] = g
		}
		g.slots = append(g.slots, s)
	}
	return slices.SortedFunc(maps.Values(found), func(a, b *group) int {
		for _, name := range by {
			if order := cql2.Compare(props.Get(a.key, name), props.Get(b.key, name)); order != 0 {
				return order
			}
		}
		return bytes.Compare(a.key, b.key)
	}), nil
}

// canonical spells equal values alike, such as 1 and 1.0.
func canonical(value props.Value) props.Value {
	switch value.Type() {
	case props.Null:
		return props.Value("null")
	case props.String:
		return props.AppendString(nil, value.Text())
	case props.Number:
		if v, err := strconv.ParseFloat(string(value), 64); err == nil {
			return geo.AppendNumber(nil, v)
		}
	}
	return value
}

// unionStep is some of a group's geometry. A group's last step has its properties.
type unionStep struct {
	group      *group
	shapes     []*shape.Shape
	properties []byte
	// united is set once shapes is a single union.
	united bool
}

var errStopped = errors.New("the consumer has stopped")

func (c *Collection) unionSteps(g *group, totals *totals, yield func(unionStep) bool) error {
	totals.reset()
	step, vertices := unionStep{group: g}, 0
	for i, s := range g.slots {
		r, err := c.record(s)
		if err != nil {
			return err
		}
		totals.add(r.Properties())
		each := r.Shape(new(shape.Shape))
		if each.Kind != geo.KindNone {
			step.shapes, vertices = append(step.shapes, each), vertices+each.Vertices()
		}
		if i == len(g.slots)-1 {
			step.properties = totals.addTo(g.key)
		} else if vertices < unionVertices {
			continue
		}
		if !yield(step) {
			return errStopped
		}
		step, vertices = unionStep{group: g}, 0
	}
	return nil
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
			step.shapes, step.united, earlier = append(earlier, step.shapes...), earlier == nil, nil
			if !yield(step, err) {
				return
			}
		}
	}
}

func (c *Collection) unite(ctx context.Context) func(unionStep) (unionStep, error) {
	return func(step unionStep) (unionStep, error) {
		if step.united || ctx.Err() != nil {
			return step, ctx.Err()
		}
		union, err := overlay.Union(step.shapes)
		if tangle, ok := errors.AsType[*overlay.TangleError](err); ok {
			return step, fault.Invalid("the group %.200s cannot be merged: %w, at %s; leave one out with a filter", step.group.key, err, c.featuresAt(step.group, tangle.Near))
		}
		if union.Vertices() == 0 {
			union = geo.Geometry{}
		}
		step.shapes = []*shape.Shape{shape.New(union)}
		return step, err
	}
}

// featuresAt names the group's features that pass by a point.
func (c *Collection) featuresAt(g *group, p geo.Point) string {
	const near = 1e-6
	var ids []string
	for _, s := range g.slots {
		r, err := c.record(s)
		if err == nil && len(ids) < 10 && r.Shape(new(shape.Shape)).IntersectsBox(geo.Box{MinX: p.X - near, MinY: p.Y - near, MaxX: p.X + near, MaxY: p.Y + near}) {
			ids = append(ids, Record(r).ID().String())
		}
	}
	return fmt.Sprintf("features %.100q", ids)
}
