package overlay

import (
	"context"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// aroundWorld trims a window, so that no corner is infinite or far away.
var aroundWorld = geo.Box{MinX: -181, MinY: -91, MaxX: 181, MaxY: 91}

// Clip returns the part of a shape within some windows. If one of them covers it, that is the shape as it is.
func Clip(ctx context.Context, whole *shape.Shape, windows []geo.Box) (geo.Geometry, error) {
	frames := geo.Geometry{Kind: geo.KindCollection}
	for _, window := range windows {
		if window.Covers(whole.Box) || whole.Box.IsEmpty() {
			return whole.Geometry, nil
		}
		frame := window.Clip(aroundWorld)
		if frame.Intersects(whole.Box) {
			frames.Members = append(frames.Members, frame.Geometry())
		}
	}
	if len(frames.Members) == 1 {
		frames = frames.Members[0]
	}
	return Intersection(ctx, whole, shape.New(frames))
}
