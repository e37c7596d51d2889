// Package paged is the balanced tree of vectors, in nodes of a block's size, that the X-, XO-, SS-, SR- and
// TV-trees share. A [Kind] gives it regions, the choice of a child, splits and bounds.
package paged

import (
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Kind is what tells one tree from another. It holds nothing that changes, since clones and searches share it.
type Kind interface {
	// Describe works out a node's region afresh from its entries, of which there is at least one.
	// The node's Count is up to date, and so is the region's box if regions have one.
	Describe(n *Node, region *Region)
	// Choose returns which child of a directory node is to take an entry.
	Choose(m *halt.Meter, n *Node, e Entry) int
	// Split divides an overfull node, leaving each half at least so many entries.
	// If it declines, the node gains a block and is a supernode.
	Split(m *halt.Meter, n *Node, least int) (cut Cut, ok bool)
	// Bound sets q.Bounds[i] to a distance from q.Like that no vector under child i is below.
	Bound(q *Query, n *Node)
	// Holds reports whether a vector can be in a region. It must allow for rounding.
	Holds(region Region, v search.Vector) bool
}

// Reinserter is a [Kind] that forces reinsertion, the first time that an insert overfills a node of each level.
type Reinserter interface {
	// Evict returns the places of the entries to take out, at least one, in the order in which to insert them again.
	Evict(n *Node) []int
}

// Cut is a split of a node.
type Cut struct {
	// Moved has the places of the entries that go to the new node.
	Moved []int
	// Axis joins the history of both halves, if the tree keeps one.
	Axis int
}

// Rules are a tree's sizes and habits.
type Rules struct {
	Dimensions int
	// BlockBytes is the size of a node, and EntryBytes what a directory entry takes of it.
	// A vector takes 4 bytes for each value and 4 for its id. A block is enlarged to hold [LeastFanOut] entries.
	BlockBytes, EntryBytes int
	// LeastFill is the share of a block, at most half, under which a node is dissolved.
	LeastFill float64
	// Boxes and Centres say which of these a region has.
	Boxes, Centres bool
	// History makes nodes remember the axes on which they were split.
	History bool
	// ToSiblings gives the entries of a dissolved node to its siblings. Otherwise they are inserted from the root.
	ToSiblings bool
}

// LeastFanOut is the fewest entries that a block has room for.
const LeastFanOut = 8

// capacity returns how many entries fill one block, at a level.
func (r *Rules) capacity(level int) int {
	if level == 0 {
		return max(r.BlockBytes/(4*r.Dimensions+4), LeastFanOut)
	}
	return max(r.BlockBytes/r.EntryBytes, LeastFanOut)
}

// Least returns the fewest entries of a node that is not the root.
func (r *Rules) Least(level int) int { return max(int(r.LeastFill*float64(r.capacity(level))), 2) }

func (r *Rules) blocksFor(n *Node) int { return (max(n.Len(), 1)-1)/r.capacity(n.Level) + 1 }

// Tree is a [search.Structure] of vectors.
type Tree struct {
	Rules
	kind Kind
	root *Node
}

// New returns an empty tree.
func New(kind Kind, rules Rules) *Tree {
	t := &Tree{Rules: rules, kind: kind}
	t.root = t.newNode(0)
	return t
}

func (t *Tree) newNode(level int) *Node {
	return &Node{Level: level, Blocks: 1, dimensions: t.Dimensions}
}

// Root lends the root, which is a leaf in a small tree.
func (t *Tree) Root() *Node { return t.root }

// Kind returns what the tree was made with.
func (t *Tree) Kind() Kind { return t.kind }

// Clone returns a copy that shares no node.
func (t *Tree) Clone() search.Structure[search.Vector] {
	clone := *t
	clone.root = t.root.clone()
	return &clone
}

// Bytes is about how much memory the nodes hold.
func (t *Tree) Bytes() int64 { return t.root.bytes() }
