package layer

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"plat/index"
	"plat/internal/bridge"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// partEntries is how many entries a loader is given at a time. They fit the processor's cache.
const partEntries = stretchPages * page.MaxRows

// contents gathers what summaries say.
type contents struct {
	refs     []*pageRef
	features int
	// unlocated has the locators of the features with no position. Those of the rest are their entries' ids.
	unlocated []uint64
	entries   []index.Entry
	// loader, unless nil, takes the entries as they mount up, so that they are never held twice.
	loader bridge.Loader
}

// contentsFor returns room for all of a collection.
func contentsFor(kind index.Kind, features int) *contents {
	if kind == index.Hilbert {
		return &contents{loader: bridge.NewLoader(worldSquare)}
	}
	return &contents{entries: make([]index.Entry, 0, features)}
}

// newContents returns room for features that are to be added to the draft.
func (d *Draft) newContents(features int) *contents {
	if d.head.Pages == 0 {
		return contentsFor(d.head.Index, features)
	}
	return &contents{entries: make([]index.Entry, 0, features)}
}

// add takes in a well-formed summary.
func (c *contents) add(number int, revision uint64, summary []byte) *pageRef {
	ref := newPageRef(number, revision, summary)
	c.refs = append(c.refs, ref)
	c.features += bits.OnesCount64(ref.live)
	entries := c.entries
	rest := summary[summaryHeader:]
	for rows := ref.live; rows != 0; rows &= rows - 1 {
		row := bits.TrailingZeros64(rows)
		locator := Locator(le.Uint32(rest), slotAt(number, row))
		if ref.located>>row&1 == 0 {
			c.unlocated = append(c.unlocated, locator)
			rest = rest[hashBytes:]
			continue
		}
		entries = append(entries, index.Entry{ID: locator, Box: readBox(rest[hashBytes : hashBytes+boxBytes])})
		rest = rest[hashBytes+boxBytes:]
	}
	c.entries = entries
	if c.loader != nil && len(entries) >= partEntries {
		c.load()
	}
	return ref
}

func (c *contents) load() {
	c.loader.Add(len(c.refs), c.entries)
	c.entries = c.entries[:0]
}

// join appends the contents of the pages that follow.
func (c *contents) join(next *contents) {
	c.refs = append(c.refs, next.refs...)
	c.features += next.features
	c.unlocated = append(c.unlocated, next.unlocated...)
	c.entries = append(c.entries, next.entries...)
}

// tree indexes the contents. It can be called once.
func (c *contents) tree(ctx context.Context, kind index.Kind) (*index.Tree, error) {
	if c.loader == nil {
		return buildTree(ctx, kind, c.entries)
	}
	c.load()
	tree := c.loader.Tree()
	if kind == index.Hilbert {
		return tree, ctx.Err()
	}
	// The settings have changed meanwhile. In the order of their slots, the entries give the tree that Open does.
	entries := slices.AppendSeq(make([]index.Entry, 0, tree.Len()), tree.Search(everywhere))
	bySlot := func(a, b index.Entry) int { return cmp.Compare(SlotOf(a.ID), SlotOf(b.ID)) }
	meter := halt.On(ctx)
	if err := halt.Sort(&meter, entries, 1, bySlot); err != nil {
		return nil, err
	}
	return buildTree(ctx, kind, entries)
}

// indexAnew makes the layer's tree and id table, of all its contents.
func (l *Layer) indexAnew(ctx context.Context, all *contents) error {
	tree, err := all.tree(ctx, l.head.Index)
	if err != nil {
		return err
	}
	l.tree = tree
	l.ids = idsOf(tree, all.unlocated)
	return nil
}

// takeIn adds stored pages to the draft, and makes their features findable.
// No other page may have been added since newContents.
func (d *Draft) takeIn(ctx context.Context, added *contents) error {
	d.pages = d.pages.with(added.refs)
	d.notePages(added.refs, added.features)
	if len(added.refs) == d.head.Pages {
		return d.indexAnew(ctx, added)
	}
	locators := append(make([]uint64, 0, added.features), added.unlocated...)
	for _, entry := range added.entries {
		locators = append(locators, entry.ID)
	}
	d.ids.Add(locators...)
	return d.index(ctx, added.entries)
}
