package similarity

import (
	"context"
	"errors"

	"plat/features"
	"plat/index/similar"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/likeness/outline"
	"plat/internal/likeness/route"
)

// Shapes describes a file's polygons. With fixed, a shape is unlike itself turned.
func Shapes(ctx context.Context, source features.Source, fixed bool) (*Workload, error) {
	var describer outline.Describer
	describe := describer.AppendTurned
	if fixed {
		describe = describer.AppendFixed
	}
	meter := halt.On(ctx)
	var descriptor []float64
	vectors, skipped, err := collect(ctx, source, func(f *features.Feature) ([]float32, bool, error) {
		var ok bool
		descriptor, ok = describe(&meter, descriptor[:0], geometryOf(f))
		return float32s(descriptor), ok, nil
	})
	if err != nil {
		return nil, err
	}
	if len(vectors) == 0 {
		return nil, errors.New("no feature is a polygon with an area, so there are no shapes to compare")
	}
	w := newVectorWorkload(vectors)
	w.Skipped = skipped
	return w, nil
}

// Routes takes a file's lines.
func Routes(ctx context.Context, source features.Source) (*Workload, error) {
	lines, skipped, err := collect(ctx, source, func(f *features.Feature) (*route.Line, bool, error) {
		line, ok := route.New(geometryOf(f))
		return line, ok, nil
	})
	if err != nil {
		return nil, err
	}
	if len(lines) == 0 {
		return nil, errors.New("no feature is a line, so there are no routes to compare")
	}
	w := newWorkload(lines, similar.Kind.TakesAnyMetric, loadRoutes)
	w.Skipped = skipped
	for _, line := range lines {
		w.Bytes += line.Bytes()
	}
	return w, nil
}

func loadRoutes(
	ctx context.Context, kind similar.Kind, items []similar.Item[*route.Line],
) (*similar.Index[*route.Line], error) {
	return similar.LoadObjects(ctx, kind, route.Chord, items)
}

func geometryOf(f *features.Feature) *geo.Geometry { return geo.Unseal((*geo.Sealed)(&f.Geometry)) }
