package derive

import (
	"cmp"
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

const (
	// seam is the least longitude that counts as lying on the antimeridian.
	seam = 180 - 1e-6
	// atPole is the least latitude that counts as lying at a pole.
	atPole = 90 - 1e-6
	// polarLatitude is how far from the equator a shape must keep to count as lying around a pole.
	polarLatitude = 45
)

// frame is the range of longitudes in which a shape is in one piece. It runs east from
// west, so it crosses the antimeridian if east is the smaller.
type frame struct {
	west, east float64
}

func isWide(bounds geo.Box) bool { return bounds.MaxX-bounds.MinX > 180 }

// poleOf returns 1 or -1 if the bounds lie near the north or the south pole, and else 0.
func poleOf(bounds geo.Box) float64 {
	switch {
	case bounds.MinY >= polarLatitude:
		return 1
	case bounds.MaxY <= -polarLatitude:
		return -1
	}
	return 0
}

// frameOf crosses the antimeridian if the shape is cut there, or fits in half the world only that way.
// It then leaves out the widest stretch of longitudes that the shape does not reach.
func frameOf(m *halt.Meter, s *shape.Shape) frame {
	plain := frame{s.Box.MinX, s.Box.MaxX}
	if !isWide(s.Box) {
		return plain
	}
	var chains []frame
	s.EachPart(func(part *shape.Shape) {
		m.Count(len(part.XY))
		for i := range part.Chains() {
			box := geo.BoxOf(part.Chain(i))
			chains = append(chains, frame{box.MinX, box.MaxX})
		}
	})
	err := halt.Sort(m, chains, 1, func(a, b frame) int { return cmp.Compare(a.west, b.west) })
	if err != nil {
		return plain
	}
	var across frame
	reached := chains[0].east
	for _, chain := range chains[1:] {
		if chain.west-reached > across.west-across.east {
			across = frame{chain.west, reached}
		}
		reached = max(reached, chain.east)
	}
	isCut := plain.west <= -seam && plain.east >= seam
	if across.crosses() && (isCut || across.width() < 180) {
		return across
	}
	return plain
}

func (f frame) crosses() bool { return f.east < f.west }

func (f frame) width() float64 { return f.unroll(geo.Point{X: f.east}).X - f.west }

// unroll takes a position of the shape past 180° if it lies beyond the antimeridian.
func (f frame) unroll(p geo.Point) geo.Point {
	if p.X < f.west {
		p.X += 360
	}
	return p
}

// roll brings a longitude within ±180.
func roll(p geo.Point) geo.Point {
	if math.Abs(p.X) > 180 {
		p.X = math.Remainder(p.X, 360)
	}
	return p
}
