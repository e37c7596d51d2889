package features

import (
	"encoding/json"
	"maps"
	"slices"
	"sync"

	"plat/internal/geometry/geo"
	"plat/internal/pipeline"
	"plat/internal/store/page"
	"plat/storage"
)

// A draft ends in one of two ways: hold keeps its pages in memory, with the journal behind them, and finish stores them.

// hold returns the collection to publish while its edits are only in the journal.
func (d *draft) hold() *Collection {
	d.head.Revision-- // Nothing is stored under the new one.
	refs := make([]*pageRef, 0, len(d.edited))
	for number, rows := range d.edited {
		ref := &pageRef{number: number, unstored: rows, bounds: geo.EmptyBox()}
		if number < d.pages.count {
			old := d.pages.at(number)
			if ref.revision, ref.bytes = old.revision, old.bytes; old.unstored == nil {
				d.replaced.cells, d.unstoredBytes = append(d.replaced.cells, &old.cell), d.unstoredBytes+expansion*int64(old.bytes)
			}
		}
		for i, row := range rows {
			if len(row.ID()) > 0 {
				ref.live, ref.bounds = ref.live|1<<i, ref.bounds.Union(row.Box())
			}
		}
		refs = append(refs, ref)
	}
	d.pages = d.pages.with(refs)
	return d.publishable()
}

// finish adds to the batch all that is not yet stored, the head last, and returns the collection to publish.
func (d *draft) finish(batch *storage.Batch) *Collection {
	if d.unstoredBytes > 0 {
		for ref := range d.pages.all {
			if ref.unstored != nil && d.edited[ref.number] == nil {
				d.edited[ref.number] = ref.unstored
			}
		}
	}
	d.flushPages(batch, true)
	d.ids = d.ids.pruned(&d.pages, d.head.Features)
	if d.storedSchema == nil || !d.schema.equal(d.storedSchema) {
		if d.storedSchema != nil {
			d.replaced.keys = append(d.replaced.keys, d.key(schemaPart, 0, d.head.SchemaRevision))
		}
		d.head.SchemaRevision = d.head.Revision
		batch.Set(d.key(schemaPart, 0, d.head.Revision), mustJSON(d.schema))
	}
	batch.Set(headKey(d.name), mustJSON(d.head))
	d.storedSchema, d.unstoredBytes = d.schema, 0
	return d.publishable()
}

func (d *draft) publishable() *Collection {
	c := d.Collection
	c.extent = sync.OnceValue(c.pages.extent)
	return &c
}

// flushPages adds the edited pages to the batch, and with keep also to the cache.
// A page must not be edited again in the same draft.
func (d *draft) flushPages(batch *storage.Batch, keep bool) {
	type flushed struct {
		encodedPage
		ref *pageRef
	}
	encode := func(number int) (flushed, error) {
		encoded := encodePage(page.Items(d.edited[number]))
		ref := newPageRef(number, d.head.Revision, encoded.summary)
		if keep {
			_, _ = d.db.cache.Load(&ref.cell, func() (*page.Page, error) { return page.Decode(encoded.body) })
		}
		return flushed{encoded, ref}, nil
	}
	var refs []*pageRef
	for p := range pipeline.Map(pipeline.Items(slices.Values(slices.Sorted(maps.Keys(d.edited)))), encode) { //nolint:errcheck // encode has none.
		if p.ref.number < d.pages.count {
			d.replaced.addPage(d.generation, d.pages.at(p.ref.number))
		}
		batch.Set(d.key(summaryPart, p.ref.number, d.head.Revision), p.summary)
		batch.Set(d.key(pagePart, p.ref.number, d.head.Revision), p.body)
		refs = append(refs, p.ref)
	}
	d.pages, d.unjournaled = d.pages.with(refs), nil
	clear(d.edited)
}

// mustJSON is for structs of strings, integers and valid JSON, which always marshal.
func mustJSON(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}
