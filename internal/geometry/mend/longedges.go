package mend

import (
	"math"

	"plat/internal/geometry/geo"
)

// Crossing says which way round the world an edge of over 180° of longitude goes.
type Crossing uint8

const (
	// Keep takes such an edge as it is written.
	Keep Crossing = iota
	// Judge takes the short way where the neighbouring edges show that it is meant.
	Judge
	// Split takes the short way, unless that would make a ring go round a pole.
	Split
	// Spherical always takes the short way.
	Spherical
)

// longPath is a line or ring that has long edges.
type longPath struct {
	xy   []geo.Point
	ring bool
	// long lists the edges that could go the short way, by their first positions.
	long []int
}

// unwrap lets longitudes run on past ±180 along the long edges that are to go the short way. It returns the
// original of each longitude that it moved, by what wrapping will make of it, since that can lose the last bits.
func unwrap(g *geo.Geometry, crossing Crossing) (originals map[float64]float64, repairs Repairs) {
	paths := longPaths(g, crossing)
	meant := crossing != Judge
	for _, p := range paths {
		meant = meant || p.turns() == 0 && p.showsCrossing()
	}
	for _, p := range paths {
		if !meant || p.turns() != 0 && crossing != Spherical {
			repairs |= KeptLongEdge
			continue
		}
		if originals == nil {
			originals = map[float64]float64{}
		}
		p.unwrap(originals)
		repairs |= ShortenedEdge
	}
	return originals, repairs
}

func longPaths(g *geo.Geometry, crossing Crossing) (paths []longPath) {
	g.Each(func(part *geo.Geometry) {
		for i := range part.Ends {
			p := longPath{xy: part.Path(i), ring: part.Kind.Dimension() == 2}
			for k := range len(p.xy) - 1 {
				if math.Abs(p.step(k)) > 180 && !p.spansTheMap(k) {
					p.long = append(p.long, k)
				}
			}
			if p.long != nil {
				p.balance(crossing)
				paths = append(paths, p)
			}
		}
	})
	return paths
}

func (p *longPath) step(k int) float64 { return p.xy[k+1].X - p.xy[k].X }

// shortStep is the step of an edge that takes the short way.
func (p *longPath) shortStep(k int) float64 { return p.step(k) - 360*turn(p.step(k)) }

// neighbour returns the edge so many from one, and false if a line has none there.
func (p *longPath) neighbour(k, offset int) (int, bool) {
	edges := len(p.xy) - 1
	k += offset
	if p.ring {
		return (k%edges + edges) % edges, true
	}
	return k, k >= 0 && k < edges
}

func (p *longPath) joinsMapEdges(k int) bool { return math.Abs(p.shortStep(k)) <= 2*Rounding }

func (p *longPath) runsAlongAPole(k int) bool {
	return math.Abs(p.xy[k].Y+p.xy[k+1].Y) >= 2*(90-Rounding)
}

// spansTheMap reports whether a long edge is a side of the world: along a pole, or from -180 to 180.
// The latter is no side if it only repeats the point at which a path runs through the antimeridian.
func (p *longPath) spansTheMap(k int) bool {
	if p.runsAlongAPole(k) {
		return true
	}
	if !p.joinsMapEdges(k) {
		return false
	}
	for _, offset := range [...]int{-1, 1} {
		next, has := p.neighbour(k, offset)
		if !has || math.Abs(p.step(next)) > 180 || p.step(next)*p.step(k) >= 0 {
			return true
		}
	}
	return p.xy[k].Y != p.xy[k+1].Y
}

// turns is how often a ring would go round a pole if its long edges took the short way.
func (p *longPath) turns() float64 {
	if !p.ring {
		return 0
	}
	sum := 0.0
	for _, k := range p.long {
		sum += turn(p.step(k))
	}
	return sum
}

// balance takes an edge from -180 to 180 for the way back of a ring that is known to cross.
func (p *longPath) balance(crossing Crossing) {
	for k := 0; k < len(p.xy)-1 && crossing != Judge && p.turns() != 0; k++ {
		isWayBack := turn(p.step(k))*p.turns() < 0 && p.joinsMapEdges(k) && !p.runsAlongAPole(k)
		if isWayBack && p.spansTheMap(k) {
			p.long = append(p.long, k)
		}
	}
}

// showsCrossing reports whether every long edge would be out of keeping with its neighbours.
func (p *longPath) showsCrossing() bool {
	for _, k := range p.long {
		if !p.fitsNeighbours(k) {
			return false
		}
	}
	return true
}

func (p *longPath) fitsNeighbours(k int) bool {
	const (
		// So many edges on each side are neighbours.
		reach = 4
		// A gap in a track may be this wide, in degrees.
		widestGap = 90
	)
	short := math.Abs(p.shortStep(k))
	var widest, longest float64
	sideways, onward := 0, 0
	for offset := -reach; offset <= reach; offset++ {
		next, has := p.neighbour(k, offset)
		isRepeat := p.ring && 2*max(offset, -offset) >= len(p.xy)
		if !has || isRepeat || math.Abs(p.step(next)) > 180 {
			continue
		}
		step := p.step(next)
		widest = max(widest, math.Abs(step))
		longest = max(longest, math.Hypot(step, p.xy[next+1].Y-p.xy[next].Y))
		if step != 0 {
			sideways++
		}
		if step*p.step(k) < 0 {
			onward++
		}
	}
	isFineGrained := 8*longest <= math.Abs(p.step(k))
	carriesOn := !p.ring && sideways > 0 && onward == sideways
	switch {
	case sideways == 0:
		return false // The sides of a box say nothing.
	case isFineGrained && short <= 10*widest:
		return true
	}
	return short <= widestGap && (carriesOn || isFineGrained && sideways >= reach)
}

func (p *longPath) unwrap(originals map[float64]float64) {
	shifts := make([]float64, len(p.xy))
	for _, k := range p.long {
		shifts[k+1] = -360 * turn(p.step(k))
	}
	shift := 0.0
	for k := range p.xy {
		shift += shifts[k]
		if original := p.xy[k].X; shift != 0 {
			p.xy[k].X += shift
			originals[p.xy[k].X-shift] = original
		}
	}
}

func restore(g *geo.Geometry, originals map[float64]float64) {
	g.Each(func(part *geo.Geometry) {
		for i, p := range part.XY {
			if original, wasMoved := originals[p.X]; wasMoved && math.Abs(p.X) < 180 {
				part.XY[i].X = original
			}
		}
	})
}
