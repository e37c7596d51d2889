package tvtree

import (
	"math"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
)

// sphere is over the active axes. Where there are too few of those, the rest of its centre is 0.
type sphere struct {
	centre [activeAxes]float64
	radius float64
}

// apart returns the distance between two centres.
func (s sphere) apart(other sphere) float64 {
	squared := 0.0
	for i := range activeAxes {
		d := s.centre[i] - other.centre[i]
		squared += d * d
	}
	return math.Sqrt(squared)
}

// region is a stored one, or one that an insert or a split is trying out.
type region struct {
	// values has those of the first prefix axes of the order.
	values []float32
	prefix int
	sphere
}

// widest is a radius that takes in all float32 values. It stands for one that has overflowed, to keep sums finite.
const widest = 4 * math.MaxFloat32

func (k *kind) point(v []float32, prefix int) sphere {
	var s sphere
	for i, axis := range k.active(prefix) {
		s.centre[i] = float64(v[axis])
	}
	return s
}

// ofVector returns the region of one vector, whose axes are all inactive.
func (k *kind) ofVector(v search.Vector) region { return region{values: v, prefix: len(v)} }

func (k *kind) ofStored(centre []float32, prefix int32, radius float32) region {
	r := region{values: centre, prefix: int(prefix), sphere: k.point(centre, int(prefix))}
	r.radius = min(float64(radius), widest)
	return r
}

// regions appends those of a node's entries.
func (k *kind) regions(list []region, n *paged.Node) []region {
	d := len(k.order)
	for i := range n.Page.IDs {
		list = append(list, k.ofVector(n.Page.Values[i*d:][:d]))
	}
	for i := range n.Children {
		list = append(list, k.ofStored(n.Centres[i*d:][:d], n.Tags[i], n.Radii[i]))
	}
	return list
}

// shared returns the longest prefix that two regions both have.
func (k *kind) shared(a, b *region) int {
	return k.agreeing(a.values, b.values, min(a.prefix, b.prefix))
}

// contract returns a sphere that holds a region on the axes that follow a prefix, which is no longer than its own.
func (k *kind) contract(r *region, prefix int) sphere {
	if prefix == r.prefix {
		return r.sphere
	}
	s := k.point(r.values, prefix)
	for i := r.prefix - prefix; i < activeAxes; i++ {
		s.centre[i] = r.centre[prefix+i-r.prefix]
		s.radius = r.radius
	}
	return s
}

// middle returns the prefix that some regions share, and the middle of their extent on the axes that follow it.
func (k *kind) middle(regions []region) (prefix int, middle sphere) {
	prefix = regions[0].prefix
	for i := range regions {
		prefix = k.agreeing(regions[0].values, regions[i].values, min(prefix, regions[i].prefix))
	}
	low := k.contract(&regions[0], prefix).centre
	high := low
	for i := range regions {
		s := k.contract(&regions[i], prefix)
		for j, x := range s.centre {
			low[j] = min(low[j], x-s.radius)
			high[j] = max(high[j], x+s.radius)
		}
	}
	for j := range middle.centre {
		middle.centre[j] = (low[j] + high[j]) / 2
	}
	return prefix, middle
}

func (k *kind) Describe(n *paged.Node, stored *paged.Region) {
	entries := k.regions(make([]region, 0, leafVectors+1), n)
	prefix, middle := k.middle(entries)
	clear(stored.Centre)
	for _, axis := range k.order[:prefix] {
		stored.Centre[axis] = entries[0].values[axis]
	}
	for i, axis := range k.active(prefix) {
		stored.Centre[axis] = float32(middle.centre[i])
	}
	rounded := k.point(stored.Centre, prefix)
	radius := 0.0
	for i := range entries {
		s := k.contract(&entries[i], prefix)
		radius = max(radius, rounded.apart(s)+s.radius)
	}
	stored.Tag = int32(prefix)
	stored.Radius = paged.RoundUp(radius * (1 + search.Rounding))
}

func (k *kind) Holds(stored paged.Region, v search.Vector) bool {
	r := k.ofStored(stored.Centre, stored.Tag, stored.Radius)
	return k.agreeing(r.values, v, r.prefix) == r.prefix && r.apart(k.point(v, r.prefix)) <= r.radius
}

func (k *kind) Bound(q *paged.Query, n *paged.Node) {
	d := len(k.order)
	for i := range q.Bounds {
		centre := n.Centres[i*d:][:d]
		prefix := int(n.Tags[i])
		inactive := squaredOn(k.order[:prefix], q.Like, centre)
		toCentre := math.Sqrt(squaredOn(k.active(prefix), q.Like, centre))
		toSphere := max(toCentre*(1-search.Rounding)-float64(n.Radii[i]), 0)
		q.Bounds[i] = math.Sqrt(inactive + toSphere*toSphere)
	}
}

// squaredOn returns the squared distance on some axes.
func squaredOn(axes []int, a, b []float32) float64 {
	sum := 0.0
	for _, axis := range axes {
		d := float64(a[axis]) - float64(b[axis])
		sum += d * d
	}
	return sum
}
