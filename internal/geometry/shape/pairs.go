package shape

import (
	"math/bits"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// AnyEdgePair is [AnySegmentPair] for two areas, and names each edge by the place in XY where it starts.
func AnyEdgePair(m *halt.Meter, a, b *Shape, test func(inA, inB int) bool) bool {
	search := edgeSearch{meter: m, a: a, b: b, test: test}
	var roomA, roomB [2]Run
	runsB := b.topRuns(roomB[:0])
	runsA := a.topRuns(roomA[:0])
	for i := range runsA {
		if search.among(&runsA[i], runsB) {
			return true
		}
	}
	return false
}

// AnyOwnEdgePair is [AnyEdgePair] within one area. It offers each pair once, the earlier
// edge first, and leaves out those that follow each other in a ring.
func (s *Shape) AnyOwnEdgePair(m *halt.Meter, test func(i, k int) bool) bool {
	unlessNeighbours := func(i, k int) bool {
		if i > k {
			i, k = k, i
		}
		return k != i+1 && !s.closesRing(i, k) && test(i, k)
	}
	search := edgeSearch{meter: m, a: s, b: s, test: unlessNeighbours}
	var room [2]Run
	return search.within(s.topRuns(room[:0]))
}

// closesRing reports whether two edges are the first and the last of a ring.
func (s *Shape) closesRing(first, last int) bool {
	if s.XY[first] != s.XY[last+1] {
		return false
	}
	start, end := s.PathRange(s.PathAt(first))
	return first == start && last+2 == end
}

// PathAt returns the number of the path that has a place in XY.
func (s *Shape) PathAt(place int) int {
	path, _ := slices.BinarySearch(s.Ends, int32(place+1))
	return path
}

// topRuns returns the root of the shape's tree. If it has none, it appends a leaf for each path to the room.
func (s *Shape) topRuns(room []Run) []Run {
	if s.Runs != nil {
		return s.Runs[:1]
	}
	for i := range s.Ends {
		start, end := s.PathRange(i)
		leaf := Run{Box: s.Box, From: int32(start), To: int32(end - 1)}
		if len(s.Ends) > 1 {
			leaf.Box = geo.BoxOf(s.Path(i))
		}
		room = append(room, leaf)
	}
	return room
}

// edgeSearch looks for an edge of a and one of b whose boxes intersect, and that pass a test.
type edgeSearch struct {
	meter *halt.Meter
	a, b  *Shape
	test  func(inA, inB int) bool
}

// among searches a run of a against runs of b.
func (s *edgeSearch) among(runA *Run, runsB []Run) bool {
	for i := range runsB {
		if runB := &runsB[i]; runB.Box.Intersects(runA.Box) && s.between(runA, runB) {
			return true
		}
	}
	return false
}

func (s *edgeSearch) between(runA, runB *Run) bool {
	switch {
	case s.meter.Stops(runSegments):
		return true
	case runA.IsLeaf() && runB.IsLeaf():
		return s.betweenLeaves(runA, runB)
	case !runA.OpensBefore(runB):
		return s.among(runA, s.b.Children(runB))
	}
	children := s.a.Children(runA)
	for i := range children {
		if child := &children[i]; child.Box.Intersects(runB.Box) && s.between(child, runB) {
			return true
		}
	}
	return false
}

func (s *edgeSearch) betweenLeaves(leafA, leafB *Run) bool {
	if leafA.From == leafA.To {
		return false
	}
	for near := touching(s.a.Points(leafA), &leafB.Box); near != 0; near &= near - 1 {
		if s.against(int(leafA.From)+bits.TrailingZeros64(near), int(leafB.From), int(leafB.To)) {
			return true
		}
	}
	return false
}

// against searches one edge of a against those of b between two places, which are in one leaf.
func (s *edgeSearch) against(edge, from, to int) bool {
	if from >= to {
		return false
	}
	box := geo.SegmentBox(s.a.XY[edge], s.a.XY[edge+1])
	for near := touching(s.b.XY[from:to+1], &box); near != 0; near &= near - 1 {
		if s.test(edge, from+bits.TrailingZeros64(near)) {
			return true
		}
	}
	return false
}

// within searches the edges of some runs against each other, where a and b are one shape.
// It may leave out two that follow each other.
func (s *edgeSearch) within(runs []Run) bool {
	for i := range runs {
		run := &runs[i]
		if s.among(run, runs[i+1:]) {
			return true
		}
		if !run.IsLeaf() {
			if s.within(s.a.Children(run)) {
				return true
			}
			continue
		}
		for edge := int(run.From); edge < int(run.To); edge++ {
			if s.against(edge, edge+2, int(run.To)) {
				return true
			}
		}
		if s.meter.Stops(runSegments) {
			return true
		}
	}
	return false
}
