package derive

import (
	"context"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

const (
	// leastBuffer is the metres below which an outline would be lost in rounding.
	leastBuffer = 0.001
	// mostBuffer is a little more than the metres between any two places.
	mostBuffer = 20_200_000
	// longestStep is the widest buffer that is made at once. Its circles never hold both poles.
	longestStep = 5_050_000
	// thinning is the share of the distance by which a path is simplified first.
	thinning = 0.002
	// nearPole is the least latitude at which a continent counts as closed at the pole.
	// Files often end Antarctica just short of it, and a negative buffer would widen that hole.
	nearPole = 89.998
)

// Buffer returns valid polygons that cover all within so many metres of a shape, on the WGS 84 ellipsoid.
// For 0 or less, they cover what is at least that far inside the shape's polygons. Their outline is
// right to half a percent of the distance. If nothing is left, Buffer returns the null geometry.
// It fails as package overlay does.
func Buffer(ctx context.Context, s *shape.Shape, metres float64) (geo.Geometry, error) {
	if metres == 0 {
		return polygonsOf(ctx, s)
	}
	change := grow
	if metres < 0 {
		change = shrink
	}
	distance := min(max(math.Abs(metres), leastBuffer), mostBuffer)
	steps := math.Ceil(distance / longestStep)
	g, err := change(ctx, s, distance/steps)
	for done := 1.0; done < steps && err == nil; done++ {
		g, err = change(ctx, shape.New(g), distance/steps)
	}
	return g, err
}

func grow(ctx context.Context, s *shape.Shape, metres float64) (geo.Geometry, error) {
	m := halt.On(ctx)
	var parts, areas []*shape.Shape
	s.EachPart(func(part *shape.Shape) {
		part = shape.New(thinned(&m, onMap(part, atPole), metres))
		parts = append(parts, part)
		if part.IsArea() {
			areas = append(areas, part)
		}
	})
	if err := m.Err(); err != nil {
		return geo.Geometry{}, err
	}
	return surround(ctx, parts, areas, metres)
}

func shrink(ctx context.Context, s *shape.Shape, metres float64) (geo.Geometry, error) {
	area, err := areaOnMap(ctx, s)
	if err != nil || area.Kind == geo.KindNone {
		return geo.Geometry{}, err
	}
	m := halt.On(ctx)
	border := shape.New(thinned(&m, borderOf(&area), metres))
	if err := m.Err(); err != nil {
		return geo.Geometry{}, err
	}
	margin, err := surround(ctx, []*shape.Shape{border}, nil, metres)
	if err != nil || margin.Kind == geo.KindNone {
		return area, err
	}
	return overlay.Difference(ctx, shape.New(area), shape.New(margin))
}

// areaOnMap is polygonsOf, with nothing past an edge of the map or a hair short of it.
func areaOnMap(ctx context.Context, s *shape.Shape) (geo.Geometry, error) {
	members := geo.Geometry{Kind: geo.KindCollection}
	s.EachPart(func(part *shape.Shape) {
		pole := float64(atPole)
		if part.Box.MinX <= -seam && part.Box.MaxX >= seam && part.Box.MaxY-part.Box.MinY > 1 {
			pole = nearPole
		}
		members.Members = append(members.Members, onMap(part, pole))
	})
	area, err := polygonsOf(ctx, shape.New(members))
	if err != nil {
		return geo.Geometry{}, err
	}
	return rollUp(ctx, area)
}

// onMap puts the positions that are all but on the antimeridian on it, and those past a latitude on the pole.
func onMap(part *shape.Shape, pole float64) geo.Geometry {
	g := part.Geometry
	g.Z = nil
	if (geo.Box{MinX: -seam, MinY: -pole, MaxX: seam, MaxY: pole}).Covers(part.Box) {
		return g
	}
	g.XY = slices.Clone(g.XY)
	for i, p := range g.XY {
		if math.Abs(math.Abs(p.X)-180) < 180-seam {
			g.XY[i].X = math.Copysign(180, p.X)
		}
		if math.Abs(p.Y) > pole {
			g.XY[i].Y = math.Copysign(90, p.Y)
		}
	}
	return g
}

// thinned leaves out the vertices that barely show in a buffer of so many metres.
func thinned(m *halt.Meter, g geo.Geometry, metres float64) geo.Geometry {
	if len(g.Ends) == 0 {
		return g
	}
	t := newThinner(m, &g, thinning*metres)
	t.thin()
	thin, _ := t.result()
	return thin
}

// borderOf returns the lines that part a valid area from the rest of the globe. They are its
// rings, less the edges at a pole and those along the antimeridian that have it on both sides.
func borderOf(area *geo.Geometry) geo.Geometry {
	border := geo.Geometry{Kind: geo.KindMultiLineString}
	var cutEnds []float64
	for i := range area.Ends {
		ring := area.Path(i)
		from := 0
		for k := 1; k <= len(ring); k++ {
			if k < len(ring) {
				a, b := ring[k-1], ring[k]
				if a.X == b.X && math.Abs(a.X) == 180 {
					cutEnds = append(cutEnds, a.Y, b.Y)
				} else if a.Y != b.Y || math.Abs(a.Y) != 90 {
					continue
				}
			}
			if k-from > 1 {
				border.XY = append(border.XY, ring[from:k]...)
				border.EndPath()
			}
			from = k
		}
	}
	// From south to north, each end changes whether just one side has the area.
	slices.Sort(cutEnds)
	for pair := range slices.Chunk(cutEnds, 2) {
		if pair[0] != pair[1] {
			border.XY = append(border.XY, geo.Point{X: 180, Y: pair[0]}, geo.Point{X: 180, Y: pair[1]})
			border.EndPath()
		}
	}
	return border
}

// surround returns the areas, and all that is within so many metres of the parts' points and paths.
func surround(ctx context.Context, parts, areas []*shape.Shape, metres float64) (geo.Geometry, error) {
	loops := func(yield func([]geo.Point) bool) {
		p := newPen(metres, yield)
		for _, part := range parts {
			for _, chain := range byPlace(part) {
				if p.stopped {
					return
				}
				p.draw(part.Chain(chain.Item))
			}
		}
	}
	unrolled, err := overlay.Enclosed(ctx, areas, loops)
	if err != nil {
		return geo.Geometry{}, err
	}
	return rollUp(ctx, unrolled)
}

// byPlace numbers a part's chains so that neighbours come together, and soon hide each other.
func byPlace(part *shape.Shape) []hilbert.Keyed {
	chains := make([]hilbert.Keyed, part.Chains())
	for i := range chains {
		start := part.Chain(i)[0]
		chains[i] = hilbert.Keyed{Value: hilbert.World.Value(start.X, start.Y), Item: i}
	}
	hilbert.Sort(chains)
	return chains
}

// rollUp cuts off what an area has past ±180, and unites it with the other side of the map.
func rollUp(ctx context.Context, area geo.Geometry) (geo.Geometry, error) {
	bounds := area.Bounds()
	if bounds.MinX >= -180 && bounds.MaxX <= 180 {
		return area, nil
	}
	whole := shape.NewWithin(area, bounds)
	var pieces []*shape.Shape
	for _, centre := range [...]float64{-360, 0, 360} {
		window := geo.Box{MinX: centre - 180, MinY: -91, MaxX: centre + 180, MaxY: 91}
		piece, err := overlay.Intersection(ctx, whole, shape.New(window.Geometry()))
		if err != nil {
			return geo.Geometry{}, err
		}
		piece = overlay.Only(2, piece)
		piece.XY = slices.Clone(piece.XY)
		for i, p := range piece.XY {
			piece.XY[i].X = min(max(p.X-centre, -180), 180)
		}
		pieces = append(pieces, shape.New(piece))
	}
	united, err := overlay.Union(ctx, pieces)
	return overlay.Only(2, united), err
}
