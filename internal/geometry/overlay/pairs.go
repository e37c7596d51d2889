package overlay

import (
	"math"
	"slices"
)

// fewEdges is the count up to which a band is not worth halving.
const fewEdges = 96

// pairFinder finds the edges whose boxes touch. It halves the plane into bands,
// one over the other, until a scan along each from west to east has little to pass over.
type pairFinder struct {
	*job
	visit func(i, k int32) bool
	// stack holds the members of each band on the way down to the present one.
	stack []member
}

// member is an edge's box and number.
type member struct {
	west, east, south, north float64
	edge                     int32
	checked                  bool
}

// eachClosePair visits, once, each two sorted edges whose boxes touch, unless both are checked.
// It reports whether every visit returned true, and stops at one that does not.
func (g *arrangement) eachClosePair(visit func(i, k int32) bool) bool {
	stack := resized(g.pairs.stack, len(g.edges))
	for i := range g.edges {
		g.spend(1)
		e := &g.edges[i]
		box := e.box()
		stack[i] = member{
			west: box.MinX, east: box.MaxX, south: box.MinY, north: box.MaxY,
			edge: int32(i), checked: e.checked,
		}
	}
	g.pairs = pairFinder{job: g.job, visit: visit, stack: stack}
	whole := g.pairs.search(stack, math.Inf(-1))
	g.pairs = pairFinder{stack: g.pairs.stack}
	return whole
}

// search visits the pairs whose overlap starts at or above the band's floor. The rest belong to a lower band.
func (f *pairFinder) search(band []member, floor float64) bool {
	f.spend(len(band))
	if len(band) <= fewEdges || isQuickToScan(band) {
		return f.scan(band, floor)
	}
	middle := middleOf(band)
	lower, upper := 0, 0
	for i := range band {
		if band[i].south < middle {
			lower++
		}
		if band[i].north >= middle {
			upper++
		}
	}
	mostlyInBoth := lower+upper > len(band)*3/2
	if mostlyInBoth || max(lower, upper) == len(band) {
		return f.scan(band, floor)
	}

	base := len(f.stack)
	defer func() { f.stack = f.stack[:base] }()
	f.stack = slices.Grow(f.stack, max(lower, upper))
	for i := range band {
		if band[i].south < middle {
			f.stack = append(f.stack, band[i])
		}
	}
	if !f.search(f.stack[base:], floor) {
		return false
	}
	f.stack = f.stack[:base]
	for i := range band {
		if band[i].north >= middle {
			f.stack = append(f.stack, band[i])
		}
	}
	return f.search(f.stack[base:], max(floor, middle))
}

// isQuickToScan reports whether few members reach far past their neighbours.
func isQuickToScan(band []member) bool {
	const near, far = 16, 256
	long := 0
	for i := range band[:len(band)-near] {
		if band[i].east < band[i+near].west {
			continue
		}
		long++
		if i+far < len(band) && band[i].east >= band[i+far].west {
			long += len(band) / far
		}
	}
	return long < len(band)/8
}

// middleOf returns a height that about half of the members start below.
func middleOf(band []member) float64 {
	var sample [15]float64
	for i := range sample {
		m := &band[(2*i+1)*len(band)/(2*len(sample))]
		sample[i] = (m.south + m.north) / 2
	}
	slices.Sort(sample[:])
	return sample[len(sample)/2]
}

func (f *pairFinder) scan(band []member, floor float64) bool {
	for i := range band {
		m := &band[i]
		k := i + 1
		for ; k < len(band) && band[k].west <= m.east; k++ {
			o := &band[k]
			if o.south > m.north || o.north < m.south || (m.checked && o.checked) {
				continue
			}
			if (m.south >= floor || o.south >= floor) && !f.visit(m.edge, o.edge) {
				return false
			}
		}
		f.spend(k - i)
	}
	return true
}
