package encode

import (
	"context"
	"errors"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/derive"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/relate"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// Change is what is made of a geometry, in the order of the fields. The zero value leaves it alone.
type Change struct {
	Form derive.Form
	// Buffer and Simplify are metres, or nil.
	Buffer, Simplify *float64
}

func (c Change) apply(ctx context.Context, s *shape.Shape) (*shape.Shape, error) {
	if c.Form != derive.AsStored {
		meter := halt.On(ctx)
		s = shape.New(c.Form.Of(&meter, s))
	}
	if c.Buffer != nil {
		buffered, err := derive.Buffer(ctx, s, *c.Buffer)
		if err != nil {
			return nil, err
		}
		s = shape.New(buffered)
	}
	if c.Simplify != nil {
		simplified, err := derive.Simplify(ctx, s, *c.Simplify)
		if err != nil {
			return nil, err
		}
		s = shape.New(simplified)
	}
	return s, ctx.Err()
}

// staysOn reports whether a map is sure to cover what is made of a geometry with these bounds.
func (c Change) staysOn(covers func(geo.Box) bool, bounds geo.Box) bool {
	bounds = c.Form.Reach(bounds)
	if c.Buffer == nil || *c.Buffer <= 0 || bounds.IsEmpty() {
		return covers(bounds)
	}
	// The margin allows for the ellipsoid, and for the error of a buffer.
	around := sphere.Around(bounds, *c.Buffer*1.02+1)
	return len(around) == 1 && covers(around[0])
}

// Of returns the features with their geometry changed, on every core.
func (c Change) Of(ctx context.Context, source features.Source) features.Source {
	if c == (Change{}) {
		return source
	}
	view := View{Change: c}
	return pipeline.Map(source, func(batch []features.Feature) ([]features.Feature, error) {
		for i := range batch {
			feature := &batch[i]
			var g geo.Geometry
			if c.Form != derive.AsNone {
				var err error
				g, err = view.reshape(ctx, feature.ID, shape.New(flat(&feature.Geometry)))
				if err != nil {
					return nil, err
				}
			}
			feature.Geometry = features.Geometry(geo.Seal(g))
		}
		return batch, nil
	})
}

func (v *View) reshapes() bool { return v.Change != Change{} || v.Clip != nil || v.Outline != nil }

// reshapeStored does not lay out a geometry that is to be left out.
func (v *View) reshapeStored(ctx context.Context, record features.Record) (geo.Geometry, error) {
	if v.Change.Form == derive.AsNone {
		return geo.Geometry{}, nil
	}
	return v.reshape(ctx, record.ID(), page.Record(record).Shape(new(shape.Shape)))
}

// reshape returns a feature's geometry, changed and then clipped.
func (v *View) reshape(ctx context.Context, id features.ID, whole *shape.Shape) (geo.Geometry, error) {
	var g geo.Geometry
	changed, err := v.Change.apply(ctx, whole)
	if err == nil {
		g, err = v.clip(ctx, changed)
	}
	if errors.Is(err, overlay.ErrTooIntricate) {
		text, _ := id.MarshalJSON() // It cannot fail.
		return g, fault.Invalid("feature %.100s cannot be %s: %w; leave it out with a filter, or allow more memory",
			text, v.work(), err)
	}
	if v.Change != (Change{}) && g.Vertices() == 0 {
		return geo.Geometry{}, err
	}
	return g, err
}

func (v *View) clip(ctx context.Context, whole *shape.Shape) (geo.Geometry, error) {
	if box := v.Clip; box != nil {
		windows := mend.Windows(geo.Box{MinX: box.West, MinY: box.South, MaxX: box.East, MaxY: box.North})
		return overlay.Clip(ctx, whole, windows)
	}
	if v.Outline == nil || whole.Box.IsEmpty() || relate.Named["within"](ctx, whole, v.Outline) {
		return whole.Geometry, ctx.Err()
	}
	return overlay.Intersection(ctx, whole, v.Outline)
}

// work names the heaviest step, for an error.
func (v *View) work() string {
	switch {
	case v.Change.Buffer != nil:
		return "buffered"
	case v.Change.Simplify != nil:
		return "simplified"
	}
	return "clipped"
}
