package layer

import (
	"encoding/json"
	"maps"
	"slices"
	"sync"

	"plat/internal/geometry/geo"
	"plat/internal/pipeline"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// A draft ends in one of two ways: Hold keeps its pages in memory, with the
// journal behind them, and Finish stores them.

// Hold returns the layer to publish while the draft's edits are only in the journal.
func (d *Draft) Hold() *Layer {
	d.head.Revision-- // Nothing is stored under the new one.
	refs := make([]*pageRef, 0, len(d.edited))
	for number, rows := range d.edited {
		ref := unstoredRef(number, rows)
		if number < d.pages.count {
			d.supersede(d.pages.at(number), ref)
		}
		refs = append(refs, ref)
	}
	d.pages = d.pages.with(refs)
	return d.publishable()
}

func unstoredRef(number int, rows []page.Record) *pageRef {
	ref := &pageRef{number: number, unstored: rows, bounds: geo.EmptyBox()}
	for i, row := range rows {
		if len(row.ID()) > 0 {
			ref.live |= 1 << i
		}
		if box := row.Box(); !box.IsEmpty() {
			ref.located |= 1 << i
			ref.bounds = ref.bounds.Union(box)
		}
	}
	return ref
}

// supersede lets an unstored page stand in for what is on disk. Its rows keep the
// decoded page alive, which so moves from the cache's account to the draft's.
func (d *Draft) supersede(old, ref *pageRef) {
	ref.revision = old.revision
	ref.bytes = old.bytes
	if old.unstored == nil {
		d.replaced.cells = append(d.replaced.cells, &old.cell)
		d.unstoredBytes += Expansion * int64(old.bytes)
	}
}

// Finish adds the draft to the batch, the head last, and returns the layer to publish.
// The layer that it revises must have no unstored edits; a [Checkpoint] stores those.
func (d *Draft) Finish(batch *kv.Batch) *Layer {
	d.flushPages(batch, true)
	d.RenewIDs()
	d.flushSchema(batch)
	batch.Set(HeadKey(d.name), mustJSON(d.head))
	d.unstoredBytes = 0
	return d.publishable()
}

// Replaced returns what the draft has made obsolete. It is complete once the draft has ended.
func (d *Draft) Replaced() Garbage { return d.replaced }

func (d *Draft) publishable() *Layer {
	l := d.Layer
	l.extent = sync.OnceValue(l.pages.extent)
	l.handle = new(handle)
	return &l
}

func (d *Draft) flushSchema(batch *kv.Batch) {
	stored := d.storedSchema
	d.storedSchema = d.schema
	if stored != nil && d.schema.equal(stored) {
		return
	}
	if stored != nil {
		d.replaced.Keys = append(d.replaced.Keys, d.schemaKey())
	}
	d.head.SchemaRevision = d.head.Revision
	batch.Set(d.schemaKey(), mustJSON(d.schema))
}

// flushPages adds the edited pages to the batch, and with keep also to the cache.
// A page must not be edited again in the same draft.
func (d *Draft) flushPages(batch *kv.Batch, keep bool) {
	type flushed struct {
		EncodedPage
		ref *pageRef
	}
	encode := func(number int) (flushed, error) {
		encoded := EncodePage(page.Items(d.edited[number]))
		ref := newPageRef(number, d.head.Revision, encoded.Summary)
		if keep {
			decode := func() (*page.Page, error) { return page.Decode(encoded.Body) }
			_, _ = d.backing.Memory.cache.Load(&ref.cell, decode) // A reader would meet the same error.
		}
		return flushed{encoded, ref}, nil
	}
	numbers := slices.Sorted(maps.Keys(d.edited))
	var refs []*pageRef
	for p := range pipeline.Map(pipeline.Items(slices.Values(numbers)), encode) { //nolint:errcheck // encode has none.
		if p.ref.number < d.pages.count {
			d.replaced.addPage(&d.Layer, d.pages.at(p.ref.number))
		}
		d.writePage(p.ref.number, p.EncodedPage, batch, batch)
		refs = append(refs, p.ref)
	}
	d.pages = d.pages.with(refs)
	d.edits = nil
	clear(d.edited)
}

func (d *Draft) writePage(number int, p EncodedPage, summaries, bodies *kv.Batch) {
	d.written = append(d.written, number)
	summaries.Set(d.key(summaryPart, number, d.head.Revision), p.Summary)
	bodies.Set(d.key(pagePart, number, d.head.Revision), p.Body)
}

// mustJSON is for structs of strings and integers, which always marshal.
func mustJSON(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}
