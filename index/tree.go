// Package index is a family of R-trees and other spatial indexes over boxes and integer ids.
//
// Every [Kind] shares one node layout and one search, nearest and join, and
// differs in how it places entries. Every kind inserts, deletes, bulk-loads,
// takes copy-on-write snapshots and joins with every other.
//
// Any number of goroutines may read a [Tree], or one may change it. To read
// while writing, hand the readers a [Tree.Snapshot].
package index

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"plat/internal/halt"
)

// Entry is what a tree holds. Its box must be finite, with no minimum above
// its maximum. Entries may share a box or an id, but not both.
type Entry struct {
	Box Box
	ID  uint64
}

// Options configure a tree. The zero value asks for a Hilbert tree.
type Options struct {
	Kind Kind
	// Siblings is the s of a Hilbert tree's s-to-(s+1) split, from 1 to 8; the
	// default is 2. More siblings give fuller nodes and slower inserts.
	Siblings int
	// Domain is the area that the curve of a Hilbert tree, a UB-tree or a grid file covers;
	// entries outside it are still found, but less quickly. Without one, the tree follows
	// its data and repacks itself each time the data outgrows the curve.
	Domain Box
}

// strategy is the part that varies by kind. Snapshots share it, so it never
// changes: one that has something to remember replaces itself in the tree.
type strategy interface {
	insert(t *Tree, e Entry)
	delete(t *Tree, e Entry) bool
	// pack replaces the tree's nodes with packed ones. It leaves entries as they are.
	// If the meter stops, it may leave the tree unfit for use.
	pack(m *halt.Meter, t *Tree, entries []Entry)
}

// Tree is an index of any kind. Make one with [New] or [Load].
type Tree struct {
	treeState
	owner atomic.Uint64
}

// treeState is what a snapshot copies.
type treeState struct {
	kind     Kind
	strategy strategy
	root     *node
	size     int
	// clipped is set where an entry stands in every leaf that it crosses, and a
	// node's box ends at its region's edge.
	clipped bool
	// hollow is set where a node may be empty.
	hollow bool
	// visits is nil unless the tree came from CountVisits.
	visits *int
}

var lastOwner atomic.Uint64

// New returns an empty tree.
func New(options Options) (*Tree, error) { return Load(nil, options) }

// Load returns a packed tree of the entries, which is much quicker than
// inserting them. It neither changes nor keeps the slice.
func Load(entries []Entry, options Options) (*Tree, error) {
	return LoadContext(context.Background(), entries, options)
}

// LoadContext is [Load], but fails with the context's error if it ends. The kinds that
// are packed from the top down, which takes longest, then give up at once.
func LoadContext(ctx context.Context, entries []Entry, options Options) (*Tree, error) {
	kind, err := ParseKind(string(options.Kind))
	if err != nil {
		return nil, err
	}
	if options.Siblings < 0 || options.Siblings > maxSiblings {
		return nil, fmt.Errorf("a Hilbert tree has 1 to %d cooperating siblings, not %d",
			maxSiblings, options.Siblings)
	}
	t := &Tree{treeState: treeState{kind: kind, size: len(entries)}}
	t.owner.Store(lastOwner.Add(1))
	t.strategy = kind.strategy(options)
	t.clipped = kind == RPlus
	t.hollow = slices.Contains([]Kind{RPlus, KDB, Quadtree, Grid}, kind)
	meter := halt.On(ctx)
	t.strategy.pack(&meter, t, entries)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return t, nil
}

// Kind returns the tree's kind.
func (t *Tree) Kind() Kind { return t.kind }

// Len returns the number of entries.
func (t *Tree) Len() int { return t.size }

// Bounds returns the box around all entries, and false if there are none.
func (t *Tree) Bounds() (Box, bool) { return t.root.bounds(), t.size > 0 }

// Insert adds an entry that the tree does not hold yet.
func (t *Tree) Insert(e Entry) {
	t.strategy.insert(t, e)
	t.size++
}

// Delete removes the entry with exactly this box and id, and reports whether there was one.
func (t *Tree) Delete(e Entry) bool {
	found := t.strategy.delete(t, e)
	if found {
		t.size--
	}
	return found
}

// Snapshot returns an independent copy in constant time. The two share nodes
// until either changes. It counts as a read of t.
func (t *Tree) Snapshot() *Tree {
	t.owner.Store(lastOwner.Add(1))
	snapshot := &Tree{treeState: t.treeState}
	snapshot.owner.Store(lastOwner.Add(1))
	return snapshot
}

// CountVisits returns a snapshot whose queries add to *visits each node that
// they read: the page accesses of the literature. It is for one goroutine.
func (t *Tree) CountVisits(visits *int) *Tree {
	counting := t.Snapshot()
	counting.visits = visits
	return counting
}

func (t *Tree) visit() {
	if t.visits != nil {
		*t.visits++
	}
}

func (t *Tree) entries() []Entry {
	return slices.AppendSeq(make([]Entry, 0, t.size), t.Search(everywhere))
}

// pathTo returns the position taken in each node on the way from the root to e, or nil if e is not there.
func (t *Tree) pathTo(e Entry) []int { return t.root.find(e, make([]int, 0, t.root.level+1)) }

// find appends to path the position taken in each node on the way from n to e.
// It returns nil if e is not there. It needs boxes that are not clipped.
func (n *node) find(e Entry, path []int) []int {
	for i := range n.len() {
		switch {
		case n.leaf():
			if n.entry(i) == e {
				return append(path, i)
			}
		case n.boxes[i].Covers(e.Box):
			if found := n.children[i].find(e, append(path, i)); found != nil {
				return found
			}
		}
	}
	return nil
}

// shorten drops roots that have a single child.
func (t *Tree) shorten() {
	for !t.root.leaf() && t.root.count == 1 {
		t.root = t.root.children[0]
	}
}
