package xtree

import (
	"cmp"
	"math"
	"slices"

	"plat/index/similar/internal/paged"
	"plat/internal/halt"
)

// candidate is a child that might take an entry.
type candidate struct {
	child                              int
	volumeGrowth, marginGrowth, volume float64
}

// compareCandidates asks the margin before the volume, or a far flat box would beat one that need not grow.
func compareCandidates(a, b candidate) int {
	if a.volumeGrowth != b.volumeGrowth {
		return cmp.Compare(a.volumeGrowth, b.volumeGrowth)
	}
	return cmp.Or(cmp.Compare(a.marginGrowth, b.marginGrowth), cmp.Compare(a.volume, b.volume), a.child-b.child)
}

// Choose takes the child whose overlap with its siblings grows least, then the one whose volume does, then the
// smallest. The X-tree asks about overlap only just above the leaves, as the R*-tree does.
func (k *kind) Choose(m *halt.Meter, n *paged.Node, e paged.Entry) int {
	return n.NearestTwin(k.leastGrowth(m, n, e), e)
}

func (k *kind) leastGrowth(m *halt.Meter, n *paged.Node, e paged.Entry) int {
	// A child that has room for the entry grows in no way, so the others need no measuring.
	var children []int
	for i := range n.Len() {
		if encloses(n.Region(i), e.Low, e.High) {
			children = append(children, i)
		}
	}
	if len(children) == 1 {
		return children[0]
	}
	mustGrow := len(children) == 0
	if mustGrow {
		children = places(n)
	}
	c := newChoice(n, e)
	candidates := make([]candidate, len(children))
	for i, child := range children {
		candidates[i] = c.measure(child)
	}
	if mustGrow && (k.xo || n.Level == 1) {
		return c.leastOverlapGrowth(m, candidates)
	}
	return slices.MinFunc(candidates, compareCandidates).child
}

// places lists those of a node's entries.
func places(n *paged.Node) []int {
	all := make([]int, n.Len())
	for i := range all {
		all[i] = i
	}
	return all
}

// choice weighs the children of a node as homes for an entry.
type choice struct {
	frame
	children []paged.Region
	entry    paged.Region
	// grown is room for a child's box with the entry in it.
	grown paged.Region
}

func newChoice(n *paged.Node, e paged.Entry) *choice {
	whole := boxOf(n)
	join(&whole, &whole, &e.Region)
	return &choice{frame: frameOf(whole), children: regionsOf(n), entry: e.Region, grown: blankBox(n.Dimensions())}
}

func regionsOf(n *paged.Node) []paged.Region {
	regions := make([]paged.Region, n.Len())
	for i := range regions {
		regions[i] = n.Region(i)
	}
	return regions
}

func (c *choice) measure(child int) candidate {
	present := &c.children[child]
	join(&c.grown, present, &c.entry)
	volume := c.volume(present)
	return candidate{
		child:        child,
		volumeGrowth: c.volume(&c.grown) - volume,
		marginGrowth: margin(c.grown.Low, c.grown.High) - margin(present.Low, present.High),
		volume:       volume,
	}
}

// leastOverlapGrowth tries the candidates in the order that breaks ties, so the first that adds no overlap wins.
func (c *choice) leastOverlapGrowth(m *halt.Meter, candidates []candidate) int {
	slices.SortFunc(candidates, compareCandidates)
	best := candidates[0].child
	least := math.Inf(1)
	for _, next := range candidates {
		if least == 0 || m.Stops(len(c.children)*len(c.frame)) {
			break
		}
		growth := c.overlapGrowth(next.child, least)
		if growth < least {
			best = next.child
			least = growth
		}
	}
	return best
}

// overlapGrowth gives up on reaching a limit.
func (c *choice) overlapGrowth(child int, limit float64) float64 {
	present := &c.children[child]
	join(&c.grown, present, &c.entry)
	growth := 0.0
	for i := 0; i < len(c.children) && growth < limit; i++ {
		if i == child {
			continue
		}
		if after := c.overlap(&c.grown, &c.children[i]); after > 0 {
			growth += after - c.overlap(present, &c.children[i])
		}
	}
	return growth
}
