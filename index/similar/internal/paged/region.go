package paged

import "math"

// blankRegion has room for what the rules give a region.
func (t *Tree) blankRegion() Region {
	var region Region
	if t.Boxes {
		region.Low = make([]float32, t.Dimensions)
		region.High = make([]float32, t.Dimensions)
	}
	if t.Centres {
		region.Centre = make([]float32, t.Dimensions)
	}
	return region
}

func (t *Tree) describe(n *Node, region *Region) {
	if t.Boxes {
		n.Box(region.Low, region.High)
	}
	t.kind.Describe(n, region)
}

// refresh rebuilds what a node knows of child i from that child's entries. Adjusting it would drift.
func (t *Tree) refresh(n *Node, i int) {
	child := n.Children[i]
	child.Blocks = t.blocksFor(child)
	child.Count, child.ids = child.totals()
	region := n.Region(i)
	t.describe(child, &region)
	n.Radii[i] = region.Radius
	n.Tags[i] = region.Tag
}

// adopt adds a child to a node.
func (t *Tree) adopt(n, child *Node) {
	n.add(Entry{Child: child, Region: t.blankRegion()})
	t.refresh(n, n.Len()-1)
}

// RoundUp returns the least float32 that is not below x, which may be infinity.
func RoundUp(x float64) float32 {
	rounded := float32(x)
	if float64(rounded) < x {
		return math.Nextafter32(rounded, float32(math.Inf(1)))
	}
	return rounded
}

// RoundDown returns the greatest float32 that is not above x.
func RoundDown(x float64) float32 { return -RoundUp(-x) }
