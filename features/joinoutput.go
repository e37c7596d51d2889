package features

import (
	"context"
	"slices"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/pipeline"
	"plat/internal/props"
	"plat/internal/store/page"
)

// PropertyNames lists the names of [Collection.Properties].
func (c *Collection) PropertyNames() (names []string) {
	for _, p := range c.Properties() {
		names = append(names, p.Name)
	}
	return names
}

const joinCount = "join_count"

// Features gives every left feature, with the number of its matches as the
// property join_count, and with aggregates of their properties.
func (j *Join) Features(ctx context.Context, aggregates []Aggregate) (*Derived, error) {
	totals, err := j.right.newTotals(joinCount, aggregates)
	if err != nil {
		return nil, err
	}
	names := slices.DeleteFunc(j.left.PropertyNames(), func(name string) bool { return slices.Contains(totals.names, name) })
	all := func(yield func(Feature, error) bool) {
		var left Record
		flush := func() bool {
			return left == Record{} || yield(Feature{left.ID(), left.Geometry(), totals.addTo(left.Properties())}, nil)
		}
		for pair, err := range pipeline.Flatten(runJoin(ctx, j, joinMode{grouped: true}, clonePairs)) {
			if err != nil {
				yield(Feature{}, err)
				return
			} else if pair.Right != (Record{}) {
				totals.add(pair.Right.Properties())
				continue
			}
			if !flush() {
				return
			}
			left = pair.Left
			totals.reset()
		}
		flush()
	}
	return &Derived{append(names, totals.names...), pipeline.Batches(all, page.MaxRows)}, nil
}

func clonePairs(pairs []Pair) ([]Pair, error) { return slices.Clone(pairs), nil }

// Overlay gives each pair's intersection, with the properties left_id and
// right_id and those of both features. A name that is taken gets "right_" or "left_" before it.
func (j *Join) Overlay(ctx context.Context) (*Derived, error) {
	if j.nearest != nil || j.reach != nil {
		return nil, fault.Invalid("an overlay needs features that intersect, which dwithin and nearest do not promise")
	}
	names := []string{"left_id", "right_id"}
	var renamed [2]map[string]props.Value
	for side, c := range [...]*Collection{j.left, j.right} {
		renamed[side] = map[string]props.Value{}
		for _, name := range c.PropertyNames() {
			unique := name
			for slices.Contains(names, unique) {
				unique = [...]string{"left_", "right_"}[side] + unique
			}
			names, renamed[side][name] = append(names, unique), props.AppendString(nil, unique)
		}
	}
	pieces := runJoin(ctx, j, joinMode{batch: 32}, func(pairs []Pair) (pieces []Feature, _ error) {
		for _, pair := range pairs {
			g, err := intersection(page.Record(pair.Left), page.Record(pair.Right))
			if err != nil {
				return nil, fault.Invalid("feature %.100q of %q cannot be overlaid with feature %.100q of %q: %w; leave one out with a filter",
					pair.Left.ID(), j.left.name, pair.Right.ID(), j.right.name, err)
			}
			var properties props.Builder
			properties.Add(props.Value(`"left_id"`), page.Record(pair.Left).ID())
			properties.Add(props.Value(`"right_id"`), page.Record(pair.Right).ID())
			for side, record := range [...]Record{pair.Left, pair.Right} {
				for name, value := range props.All(record.Properties()) {
					properties.Add(renamed[side][string(name.Text())], value)
				}
			}
			pieces = append(pieces, Feature{Geometry: sealed(g), Properties: properties.Object()})
		}
		return pieces, nil
	})
	return &Derived{names, numbered(pieces)}, nil
}

func intersection(left, right page.Record) (geo.Geometry, error) {
	var scratch [2]shape.Shape
	return overlay.Intersection(left.Shape(&scratch[0]), right.Shape(&scratch[1]))
}
