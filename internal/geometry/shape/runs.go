package shape

import (
	"math"
	"slices"
	"sync"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
)

const (
	runSegments = 8
	runFanout   = 4
)

// Run is a node of a shape's segment index. Each chain has a tree of runs of
// consecutive segments, and groups gather those trees by where they lie:
//
//	group ─┬─ run 0..64 ─┬─ run 0..32 ─ ...
//	       │             └─ run 32..64 ─ ...
//	       └─ run 65..70
//
// Because a run is unbroken, its two ends can often stand for all of it.
type Run struct {
	Box geo.Box
	// From and To are the run's first and last position in XY. A group has From < 0.
	From, To int32
	// Bulge is at least the distance, in degrees, of any position from the chord between the ends.
	Bulge float32

	// children is the place of the first child, above childBits that hold their number.
	children uint32
}

const childBits = 3

// IsLeaf reports whether the run has no children.
func (r *Run) IsLeaf() bool { return r.children == 0 }

// IsGroup reports whether the run gathers whole chains.
func (r *Run) IsGroup() bool { return r.From < 0 }

// OpensBefore reports whether a search over a pair of runs, not both leaves, should
// descend into r rather than the other: it takes the larger of those with children.
func (r *Run) OpensBefore(other *Run) bool {
	return other.IsLeaf() || (!r.IsLeaf() && r.Box.HalfPerimeter() > other.Box.HalfPerimeter())
}

// Children returns the runs just below; those of an unbroken run are in order.
func (s *Shape) Children(r *Run) []Run {
	first := r.children >> childBits
	return s.Runs[first : first+r.children%(1<<childBits)]
}

// Points returns the positions of a run that is not a group.
func (s *Shape) Points(r *Run) []geo.Point { return s.XY[r.From : r.To+1] }

// builders have room to grow a tree in, so that only its exact size is kept.
var builders = sync.Pool{New: func() any { return new(runBuilder) }}

func buildRuns(g *geo.Geometry, bounds geo.Box) []Run {
	const mostPooled = 1 << 14
	expected := len(g.XY)/runSegments*runFanout/(runFanout-1) + len(g.Ends) + 4
	if expected > mostPooled {
		b := runBuilder{runs: make([]Run, 0, expected)}
		return b.build(g, bounds)
	}
	b := builders.Get().(*runBuilder)
	defer builders.Put(b)
	return slices.Clone(b.build(g, bounds))
}

// build returns a tree that is good until it is called again.
func (b *runBuilder) build(g *geo.Geometry, bounds geo.Box) []Run {
	b.xy = g.XY
	b.runs = append(b.runs[:0], Run{}) // The first place is kept for the root.
	chains := make([]Run, 0, runFanout)
	if g.Ends == nil {
		for i := range g.XY {
			chains = append(chains, b.run(i, i))
		}
	}
	for i := range g.Ends {
		start, end := g.PathRange(i)
		chains = append(chains, b.run(start, end-1))
	}
	if len(chains) > runFanout {
		chains = inHilbertOrder(chains, bounds)
	}
	for len(chains) > 1 {
		groups := chains[:0]
		for members := range slices.Chunk(chains, runFanout) {
			groups = append(groups, b.parent(members, -1, -1))
		}
		chains = groups
	}
	b.runs[0] = chains[0]
	b.xy = nil
	return b.runs
}

func inHilbertOrder(chains []Run, bounds geo.Box) []Run {
	curve := hilbert.Over(bounds.MinX, bounds.MinY, max(bounds.MaxX-bounds.MinX, bounds.MaxY-bounds.MinY))
	order := make([]hilbert.Keyed, len(chains))
	for i := range chains {
		centre := chains[i].Box.Centre()
		order[i] = hilbert.Keyed{Value: curve.Value(centre.X, centre.Y), Item: i}
	}
	hilbert.Sort(order)
	sorted := make([]Run, len(chains))
	for i, k := range order {
		sorted[i] = chains[k.Item]
	}
	return sorted
}

type runBuilder struct {
	xy   []geo.Point
	runs []Run
}

// run stores the runs below the one over positions from..to, and returns that one.
func (b *runBuilder) run(from, to int) Run {
	if to-from <= runSegments {
		points := b.xy[from : to+1]
		return Run{Box: geo.BoxOf(points), From: int32(from), To: int32(to), Bulge: bulgeOf(points)}
	}
	step := runSegments
	for step*runFanout < to-from {
		step *= runFanout
	}
	children := make([]Run, 0, runFanout)
	first, last := b.xy[from], b.xy[to]
	var bulge float32
	for start := from; start < to; start += step {
		child := b.run(start, min(start+step, to))
		children = append(children, child)
		chord := max(
			geo.SquaredDistance(b.xy[child.From], first, last),
			geo.SquaredDistance(b.xy[child.To], first, last),
		)
		bulge = max(bulge, child.Bulge+float32(math.Sqrt(chord)))
	}
	run := b.parent(children, from, to)
	run.Bulge = bulge
	return run
}

// bulgeOf returns the greatest distance of a position from the chord. It is the root
// of the greatest [geo.SquaredDistance], but divides once rather than for each.
func bulgeOf(points []geo.Point) float32 {
	first, last := points[0], points[len(points)-1]
	dx, dy := last.X-first.X, last.Y-first.Y
	length := dx*dx + dy*dy
	// Floats that are not negative sort as their bits do, and the larger of two integers takes no branch.
	var mostAcross, farthest uint64
	for i := 1; i < len(points)-1; i++ {
		px, py := points[i].X-first.X, points[i].Y-first.Y
		if along := px*dx + py*dy; along > 0 && along < length {
			across := px*dy - py*dx
			mostAcross = max(mostAcross, math.Float64bits(across*across))
		} else {
			farthest = max(farthest, math.Float64bits(geo.SquaredDistance(points[i], first, last)))
		}
	}
	if mostAcross > 0 {
		farthest = max(farthest, math.Float64bits(math.Float64frombits(mostAcross)/length))
	}
	return float32(math.Sqrt(math.Float64frombits(farthest)))
}

func (b *runBuilder) parent(children []Run, from, to int) Run {
	run := Run{
		Box:      children[0].Box,
		From:     int32(from),
		To:       int32(to),
		children: uint32(len(b.runs)<<childBits | len(children)),
	}
	for i := range children[1:] {
		run.Box = run.Box.Union(children[i+1].Box)
	}
	b.runs = append(b.runs, children...)
	return run
}
