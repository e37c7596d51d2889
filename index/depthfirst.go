package index

import (
	"cmp"
	"math"
	"slices"
)

// NearestDepthFirst returns the k entries whose boxes are nearest to a point in
// the plane, nearest first and equal distances by id.
//
// This is the branch and bound of Roussopoulos, Kelley and Vincent (1995). It is
// here for comparison: [Tree.Nearest] reads fewer nodes and takes any metric.
func (t *Tree) NearestDepthFirst(x, y float64, k int) []Entry {
	if k < 1 {
		return nil
	}
	s := branchAndBound{tree: t, x: x, y: y, k: k, limit: math.Inf(1)}
	s.descend(t.root)
	entries := make([]Entry, len(s.best))
	for i := range s.best {
		entries[i] = s.best[i].entry
	}
	return entries
}

type branchAndBound struct {
	tree *Tree
	x, y float64
	k    int
	best []candidate
	// limit is a distance within which k entries are known to lie.
	limit float64
}

func (s *branchAndBound) descend(n *node) {
	if n.leaf() {
		s.scan(n)
		return
	}
	s.tree.visit()
	type branch struct {
		minDist float64
		child   *node
	}
	branches := make([]branch, 0, fanout)
	promises := make([]float64, 0, fanout)
	for i, box := range n.boxes[:n.count] {
		if box.empty() {
			continue
		}
		minDist := s.tree.reach(box).minDist(s.x, s.y)
		branches = append(branches, branch{minDist: minDist, child: n.children[i]})
		// MINMAXDIST counts on an entry touching every side of the box. That fails
		// where boxes are clipped, and two siblings there may promise the same entry.
		if !s.tree.clipped && s.k <= n.len() {
			promises = append(promises, box.minMaxDist(s.x, s.y))
		}
	}
	// Each child promises one entry, so it takes k children to promise k.
	slices.Sort(promises)
	if len(promises) >= s.k {
		s.limit = min(s.limit, promises[s.k-1])
	}
	slices.SortFunc(branches, func(a, b branch) int { return cmp.Compare(a.minDist, b.minDist) })
	for _, b := range branches {
		if b.minDist > s.limit {
			return
		}
		s.descend(b.child)
	}
}

func (s *branchAndBound) scan(leaf *node) {
	for ; leaf != nil; leaf = leaf.overflow {
		s.tree.visit()
		for i := range leaf.len() {
			c := candidate{distance: leaf.boxes[i].minDist(s.x, s.y), opened: measured, entry: leaf.entry(i)}
			if c.distance > s.limit {
				continue
			}
			if s.tree.clipped && slices.Contains(s.best, c) {
				continue // A copy, from another leaf.
			}
			at := len(s.best)
			for at > 0 && c.precedes(&s.best[at-1]) {
				at--
			}
			s.best = slices.Insert(s.best, at, c)
			if len(s.best) >= s.k {
				s.best = s.best[:s.k]
				s.limit = min(s.limit, s.best[s.k-1].distance)
			}
		}
	}
}

// minMaxDist is the squared distance within which a tight box must hold an entry:
// that to the far end of the nearer side, on whichever axis gives less.
func (b Box) minMaxDist(x, y float64) float64 {
	west, east := math.Abs(float64(b.MinX)-x), math.Abs(float64(b.MaxX)-x)
	south, north := math.Abs(float64(b.MinY)-y), math.Abs(float64(b.MaxY)-y)
	nearX, farX := min(west, east), max(west, east)
	nearY, farY := min(south, north), max(south, north)
	const rounding = 1 + 1e-15
	return min(nearX*nearX+farY*farY, farX*farX+nearY*nearY) * rounding
}
