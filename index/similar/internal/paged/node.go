package paged

import (
	"math"
	"slices"
	"unsafe"

	"plat/index/similar/internal/search"
)

// Node is a leaf of vectors, or a directory node of children and their regions. Kinds only read it.
type Node struct {
	// Level is 0 for a leaf, and one more than its children's for any other node.
	Level int
	// Blocks is above 1 for a supernode.
	Blocks int
	Page   search.Page

	Children []*Node
	// The children's regions lie end to end, so that a search can measure all at once.
	Lows, Highs, Centres []float32
	Radii                []float32
	Tags                 []int32

	// Count is the number of vectors below. The root's is not kept up.
	Count int
	// History has the axes on which the node, or one that it came from, was split.
	History Axes
	// ids spares a delete from reading every leaf of equal vectors.
	ids        idRange
	dimensions int
}

type idRange struct{ least, most uint32 }

// Region is where an entry's vectors are. A vector's own is that point, with no radius.
type Region struct {
	// Low and High are the corners of the tight box. They and Centre are nil if the rules leave them out.
	Low, High, Centre []float32
	// Radius and Tag mean what the kind wants.
	Radius float32
	Tag    int32
}

// Entry is a vector under its ID or, if Child is not nil, a subtree.
type Entry struct {
	Region
	ID    uint32
	Child *Node
}

func vectorEntry(id uint32, v search.Vector) Entry {
	return Entry{ID: id, Region: Region{Low: v, High: v, Centre: v}}
}

// Len returns the number of entries.
func (n *Node) Len() int { return len(n.Page.IDs) + len(n.Children) }

// Dimensions returns the length of the vectors.
func (n *Node) Dimensions() int { return n.dimensions }

// Region lends the region of entry i, until the node changes.
func (n *Node) Region(i int) Region {
	if n.Level == 0 {
		v := n.row(n.Page.Values, i)
		return Region{Low: v, High: v, Centre: v}
	}
	return Region{
		Low: n.row(n.Lows, i), High: n.row(n.Highs, i), Centre: n.row(n.Centres, i), Radius: n.Radii[i], Tag: n.Tags[i],
	}
}

// Entry lends entry i, until the node changes.
func (n *Node) Entry(i int) Entry {
	if n.Level == 0 {
		return Entry{ID: n.Page.IDs[i], Region: n.Region(i)}
	}
	return Entry{Child: n.Children[i], Region: n.Region(i)}
}

// Weight returns the number of vectors in entry i.
func (n *Node) Weight(i int) int {
	if n.Level == 0 {
		return 1
	}
	return n.Children[i].Count
}

// Corners lends the low and high corners of the entries' boxes, end to end. A leaf's are its vectors.
func (n *Node) Corners() (lows, highs []float32) {
	if n.Level == 0 {
		return n.Page.Values, n.Page.Values
	}
	return n.Lows, n.Highs
}

// Box sets the corners of the tight box of the node's entries, of which there must be one.
func (n *Node) Box(low, high []float32) {
	lows, highs := n.Corners()
	copy(low, lows)
	copy(high, highs)
	high = high[:len(low)]
	for at := len(low); at < len(lows); at += len(low) {
		entryLow := lows[at:][:len(low)]
		entryHigh := highs[at:][:len(low)]
		for k := range low {
			if entryLow[k] < low[k] {
				low[k] = entryLow[k]
			}
			if entryHigh[k] > high[k] {
				high[k] = entryHigh[k]
			}
		}
	}
}

func (n *Node) row(rows []float32, i int) []float32 {
	if len(rows) == 0 {
		return nil
	}
	return rows[i*n.dimensions:][:n.dimensions:n.dimensions]
}

// add copies an entry to the end.
func (n *Node) add(e Entry) {
	if n.Level == 0 {
		n.Page.Append(search.Item[search.Vector]{ID: e.ID, Object: e.Low})
		return
	}
	n.Children = append(n.Children, e.Child)
	n.Lows = append(n.Lows, e.Low...)
	n.Highs = append(n.Highs, e.High...)
	n.Centres = append(n.Centres, e.Centre...)
	n.Radii = append(n.Radii, e.Radius)
	n.Tags = append(n.Tags, e.Tag)
}

// take removes the entries at some places, and returns them in that order. The node gets new arrays.
func (n *Node) take(places []int) []Entry {
	old := *n
	*n = Node{Level: old.Level, Blocks: old.Blocks, History: old.History, dimensions: old.dimensions}
	n.reserve(old.Len()-len(places), &old)
	taken := make([]Entry, len(places))
	gone := make([]bool, old.Len())
	for k, i := range places {
		taken[k] = old.Entry(i)
		gone[i] = true
	}
	for i := range gone {
		if !gone[i] {
			n.add(old.Entry(i))
		}
	}
	return taken
}

// reserve makes room in an empty node for so many entries like those of another, which has some.
func (n *Node) reserve(entries int, like *Node) {
	room := func(rows []float32) []float32 { return make([]float32, 0, len(rows)/like.Len()*entries) }
	n.Page.Values = room(like.Page.Values)
	n.Lows = room(like.Lows)
	n.Highs = room(like.Highs)
	n.Centres = room(like.Centres)
}

// totals works out the count and the range of ids from the entries.
func (n *Node) totals() (int, idRange) {
	count := n.Page.Len()
	ids := idRange{least: math.MaxUint32}
	for _, id := range n.Page.IDs {
		ids = idRange{least: min(ids.least, id), most: max(ids.most, id)}
	}
	for _, child := range n.Children {
		count += child.Count
		ids = idRange{least: min(ids.least, child.ids.least), most: max(ids.most, child.ids.most)}
	}
	return count, ids
}

func (n *Node) clone() *Node {
	clone := *n
	clone.Page = n.Page.Clone()
	clone.Lows = slices.Clone(n.Lows)
	clone.Highs = slices.Clone(n.Highs)
	clone.Centres = slices.Clone(n.Centres)
	clone.Radii = slices.Clone(n.Radii)
	clone.Tags = slices.Clone(n.Tags)
	clone.Children = slices.Clone(n.Children)
	for i, child := range n.Children {
		clone.Children[i] = child.clone()
	}
	return &clone
}

func (n *Node) bytes() int64 {
	values := cap(n.Lows) + cap(n.Highs) + cap(n.Centres) + cap(n.Radii) + cap(n.Tags)
	total := int64(unsafe.Sizeof(*n)) + n.Page.Bytes() + int64(4*values+8*cap(n.Children)+8*len(n.History))
	for _, child := range n.Children {
		total += child.bytes()
	}
	return total
}

// Axes is a set of axes, a bit for each. It never changes, so nodes can share it.
type Axes []uint64

// Has reports whether an axis is in the set.
func (a Axes) Has(axis int) bool { return axis/64 < len(a) && a[axis/64]>>(axis%64)&1 == 1 }

// With returns the set with an axis added.
func (a Axes) With(axis int) Axes {
	if a.Has(axis) {
		return a
	}
	more := make(Axes, max(len(a), axis/64+1))
	copy(more, a)
	more[axis/64] |= 1 << (axis % 64)
	return more
}
