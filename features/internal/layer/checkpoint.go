package layer

import (
	"slices"

	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// Checkpoint stores the edits that one state of a collection has only in the journal, as
// its next revision. Meanwhile later states may be held, but none may be finished.
type Checkpoint struct {
	base *Layer
	// draft has the head and the schema to store.
	draft Draft
	pages []storedPage
	// ids, unless nil, takes the place of the base's table.
	ids *IDTable
}

// storedPage is an unstored page, and what it is once stored.
type storedPage struct {
	before, after *pageRef
	// decoded is nil if the page cannot be decoded, which a reader would then find.
	decoded *page.Page
}

// Checkpoint adds the layer's unstored pages and schema to the batch. It uses one core, and leaves the rest to requests.
func (l *Layer) Checkpoint(batch *kv.Batch) *Checkpoint {
	c := &Checkpoint{base: l, draft: Draft{Layer: *l}}
	d := &c.draft
	d.head.Revision++
	for ref := range l.pages.all {
		if ref.unstored == nil {
			continue
		}
		encoded := EncodePage(page.Items(ref.unstored))
		stored := storedPage{before: ref, after: newPageRef(ref.number, d.head.Revision, encoded.Summary)}
		decode := func() (*page.Page, error) { return page.Decode(encoded.Body) }
		stored.decoded, _ = l.backing.Memory.cache.Load(&stored.after.cell, decode)
		c.pages = append(c.pages, stored)
		d.replaced.addPage(l, ref)
		d.writePage(ref.number, encoded, batch, batch)
	}
	d.flushSchema(batch)
	if l.ids.worn(l.head.Features) {
		c.ids = l.ids.renewed(&l.pages, l.head.Features)
	}
	return c
}

// Name returns the collection's name.
func (c *Checkpoint) Name() string { return c.base.name }

// Leads reports whether a layer, which may be nil, comes from the checkpoint's by edits.
func (c *Checkpoint) Leads(l *Layer) bool {
	return l != nil && l.head.Generation == c.base.head.Generation
}

// AddHead adds the value that commits the checkpoint.
func (c *Checkpoint) AddHead(batch *kv.Batch) {
	batch.Set(HeadKey(c.base.name), mustJSON(c.draft.head))
}

// Keys lists what the checkpoint writes before its head.
func (c *Checkpoint) Keys() [][]byte {
	d := &c.draft
	keys := d.Written().Keys
	if d.head.SchemaRevision == d.head.Revision {
		keys = append(keys, d.schemaKey())
	}
	return keys
}

// Unused returns what a checkpoint that is not adopted leaves in the cache.
func (c *Checkpoint) Unused() Garbage {
	var g Garbage
	for _, p := range c.pages {
		g.cells = append(g.cells, &p.after.cell)
	}
	return g
}

// Adopt returns a layer that the checkpoint leads, as it is once that is committed, and what is then obsolete.
// The features and their history stay the same.
func (c *Checkpoint) Adopt(l *Layer) (*Layer, Garbage) {
	d := &Draft{Layer: *l, replaced: c.draft.replaced}
	d.head.Revision = c.draft.head.Revision
	d.head.SchemaRevision = c.draft.head.SchemaRevision
	d.storedSchema = c.draft.storedSchema
	d.unstoredBytes -= c.base.unstoredBytes
	refs := make([]*pageRef, len(c.pages))
	for i, p := range c.pages {
		refs[i] = p.after
		if now := l.pages.at(p.after.number); now != p.before {
			refs[i] = p.rebase(now)
			d.supersede(p.after, refs[i])
		}
	}
	d.pages = d.pages.with(refs)
	if c.ids != nil {
		c.ids.Add(l.locatorsSince(c.base)...)
		d.ids = c.ids
	}
	return d.publishable(), d.replaced
}

// rebase returns a page that was edited again, with the stored rows for those that were not.
// Otherwise a page that is always being edited would keep all its past alive.
func (p storedPage) rebase(now *pageRef) *pageRef {
	rows := slices.Clone(now.unstored)
	for i, row := range p.before.unstored {
		if p.decoded != nil && rows[i] == row {
			rows[i] = p.decoded.Record(i)
		}
	}
	return &pageRef{number: now.number, live: now.live, located: now.located, bounds: now.bounds, unstored: rows}
}

// locatorsSince lists the features that have taken a new slot since an earlier state. They must be unstored.
func (l *Layer) locatorsSince(earlier *Layer) []uint64 {
	var locators []uint64
	for number := max(earlier.pages.count-1, 0); number < l.pages.count; number++ {
		for i, row := range l.pages.at(number).unstored {
			if s := slotAt(number, i); l.pages.holds(s) && !earlier.pages.holds(s) {
				locators = append(locators, Locator(HashID(row.ID()), s))
			}
		}
	}
	return locators
}
