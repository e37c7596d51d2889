package layer

import (
	"context"

	"plat/internal/geometry/geo"
	"plat/internal/store/kv"
)

// An import goes past the journal: it hands a draft whole pages, which are written as they come.

// EditedPages returns how many pages the draft has changed and not yet flushed.
func (d *Draft) EditedPages() int { return len(d.edited) }

// Editing reports whether the slot's page is among the EditedPages.
func (d *Draft) Editing(s Slot) bool { return d.edited[s.Page()] != nil }

// FlushEdits adds the edited pages to the batch, and returns the bounds that they had.
// They must not be edited again in the same draft.
func (d *Draft) FlushEdits(batch *kv.Batch) []geo.Box {
	var bounds []geo.Box
	for number := range d.edited {
		bounds = append(bounds, d.pages.at(number).bounds)
	}
	d.flushPages(batch, false)
	return bounds
}

// AssignIDs takes count new ids, and returns a function that gives the nth, from 1.
// They rise, follow highest, and avoid those that are spoken for.
func (d *Draft) AssignIDs(count int, highest int64, spokenFor func(ID) bool) func(n int) int64 {
	taken := func(id ID) bool { return spokenFor(id) || d.taken(id) }
	before := max(d.head.LastID, highest)
	// Below TrackedIDs all are free, so only those from there on need a list.
	tracked := int(min(int64(count), TrackedIDs-1-before))
	last := before + int64(tracked)
	untracked := make([]int64, count-tracked)
	for i := range untracked {
		last = nextID(last, taken)
		untracked[i] = last
	}
	d.head.LastID = min(last, TrackedIDs-1)
	return func(n int) int64 {
		if n <= tracked {
			return before + int64(n)
		}
		return untracked[n-tracked-1]
	}
}

// MarkPristine records that the draft's features are just those of one import. The next edit undoes it.
func (d *Draft) MarkPristine() { d.head.Pristine = true }

// Packer adds whole pages to the end of a draft.
type Packer struct {
	draft *Draft
	added *contents
}

// Pack counts in features of that number and schema, whose pages the packer must then be given.
func (d *Draft) Pack(features int, schema *Schema) *Packer {
	d.schema.merge(schema)
	d.head.Features += features
	if features > 0 {
		d.head.Pristine = false
	}
	return &Packer{draft: d, added: d.newContents(features)}
}

// Add puts a page's two values in the batches, which may be the same, and returns its bounds.
func (p *Packer) Add(encoded EncodedPage, summaries, bodies *kv.Batch) (geo.Box, error) {
	d := p.draft
	if err := d.roomForPage(); err != nil {
		return geo.Box{}, err
	}
	number := d.head.Pages
	d.head.Pages++
	d.writePage(number, encoded, summaries, bodies)
	ref := p.added.add(number, d.head.Revision, encoded.Summary)
	return ref.bounds, nil
}

// Index makes the added features findable, by id and by place. It reads nothing from the store.
func (p *Packer) Index(ctx context.Context) error { return p.draft.takeIn(ctx, p.added) }
