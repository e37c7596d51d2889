package paged

import (
	"cmp"
	"slices"
)

// Equal vectors give a kind nothing to choose or split by. If it then goes by their ids,
// each leaf gets a narrow range of them, and a delete need not read every leaf.

func (e Entry) idRange() idRange {
	if e.Child != nil {
		return e.Child.ids
	}
	return idRange{least: e.ID, most: e.ID}
}

// gap is how far an id is outside the range.
func (r idRange) gap(id uint32) uint32 { return max(r.least, id) - min(r.most, id) }

// NearestTwin returns, of the children that have the same region as child i, the one with ids nearest an entry's.
func (n *Node) NearestTwin(i int, e Entry) int {
	id := e.idRange().least
	region := n.Region(i)
	for k, child := range n.Children {
		if n.Radii[k] == region.Radius && child.ids.gap(id) < n.Children[i].ids.gap(id) && region.equal(n.Region(k)) {
			i = k
		}
	}
	return i
}

// ByID returns the places of a node's entries, by their least ids.
func (n *Node) ByID() []int {
	places := make([]int, n.Len())
	ids := make([]uint32, n.Len())
	for i := range places {
		places[i] = i
		ids[i] = n.Entry(i).idRange().least
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(ids[a], ids[b]) })
	return places
}

func (r Region) equal(other Region) bool {
	return r.Radius == other.Radius && r.Tag == other.Tag &&
		slices.Equal(r.Centre, other.Centre) && slices.Equal(r.Low, other.Low) && slices.Equal(r.High, other.High)
}
