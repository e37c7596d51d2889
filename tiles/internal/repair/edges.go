package repair

import (
	"slices"

	"plat/tiles/internal/grid"
)

// vertex packs a point so that integer order is by x, then y.
type vertex uint32

const bias = 1 << 15

func pack(p grid.Point) vertex { return vertex(p.X+bias)<<16 | vertex(p.Y+bias) }

func (v vertex) point() grid.Point {
	return grid.Point{X: int32(v>>16) - bias, Y: int32(v&0xFFFF) - bias}
}

// edge packs two vertices, so that integer order is by the first.
type edge uint64

func directed(from, to vertex) edge { return edge(from)<<32 | edge(to) }

// undirected puts the lower vertex first.
func undirected(a, b grid.Point) edge {
	from, to := pack(a), pack(b)
	return directed(min(from, to), max(from, to))
}

func (e edge) from() vertex              { return vertex(e >> 32) }
func (e edge) to() vertex                { return vertex(e) }
func (e edge) points() (a, b grid.Point) { return e.from().point(), e.to().point() }

// collect sets edges to the rings' edges, in order.
func (r *Repairer) collect(p *grid.Paths) {
	r.edges = r.edges[:0]
	for i := range p.Ends {
		ring := p.Path(i)
		from := ring[len(ring)-1]
		for _, to := range ring {
			r.edges = append(r.edges, undirected(from, to))
			from = to
		}
	}
	slices.Sort(r.edges)
}

// cancel removes pairs of equal edges from an ordered list: crossing both changes nothing.
func cancel(edges []edge) []edge {
	kept := edges[:0]
	for _, e := range edges {
		if len(kept) > 0 && kept[len(kept)-1] == e {
			kept = kept[:len(kept)-1]
		} else {
			kept = append(kept, e)
		}
	}
	return kept
}
