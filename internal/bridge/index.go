// Package bridge has what one of Plat's public packages offers to another, and to nobody else.
// An exported name must work for ever, and these may change.
package bridge

import (
	"plat/index"
	"plat/internal/bridge/untyped"
)

// Loader packs a Hilbert tree of entries that come in parts. It needs no memory beyond
// the tree's own, and is quickest if the entries are nearly in the order of the curve.
type Loader interface {
	// Add takes in the part with that number, at best some thousands of entries. It neither
	// changes nor keeps the slice. Parts may be added in any order, and at the same time.
	Add(number int, entries []index.Entry)
	// Tree returns the tree that [index.Load] makes of all the parts, joined in the order of their numbers.
	// The loader must not be used again.
	Tree() *index.Tree
}

// NewLoader starts a tree with that [index.Options.Domain], which must not be the zero Box.
func NewLoader(domain index.Box) Loader {
	return untyped.NewLoader.(func(index.Box) any)(domain).(Loader)
}

// AppendEntries appends to one list those of [index.Branch.Entries] that are
// originals, and returns the rest apart. In all of a tree, just one copy of an entry is the original.
var AppendEntries = untyped.AppendEntries.(func(to []index.Entry, b index.Branch) (originals, copies []index.Entry))
