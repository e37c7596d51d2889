package layer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/bits"
	"slices"

	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// Remains is what a damaged store has of one generation.
type Remains struct {
	// Stored has no name if the head is lost.
	Stored
	store *kv.Store
	// edits has the journal's latest row for each slot, by page.
	edits map[int]map[Slot][]byte
	// lastID is the highest id in the rows met so far, whether or not they were replaced later.
	lastID int64
	// Lost lists what could not be read, or not as the head had it, once Items has been ranged over.
	Lost []string
}

// FindRemains returns the collections with a sound head, and then the generations that none of those names.
func FindRemains(store *kv.Store, report func(problem string)) ([]*Remains, error) {
	var all []*Remains
	named := map[uint64]bool{}
	err := store.Scan([]byte(headPrefix), func(key []byte, value func() ([]byte, error)) error {
		r := &Remains{store: store}
		text, err := value()
		if err != nil || json.Unmarshal(text, &r.Head) != nil {
			report(fmt.Sprintf("the head at key %.140q cannot be read", key))
			return nil //nolint:nilerr // It is reported.
		}
		r.Name = headName(key)
		named[r.Head.Generation] = true
		all = append(all, r)
		return nil
	})
	if err != nil {
		return nil, err
	}
	generations, err := StoredGenerations(store)
	if err != nil {
		return nil, err
	}
	for _, number := range generations {
		if !named[number] {
			head := Head{Generation: number, Revision: math.MaxUint64}
			all = append(all, &Remains{Stored: Stored{Head: head}, store: store})
		}
	}
	return all, nil
}

// Replay lays a row of the journal over the stored pages, unless the head includes it.
func (r *Remains) Replay(sequence uint64, edit Edit) {
	if alone, err := page.Decode(edit.Body); err == nil { // Items fails on a row that is needed and unreadable.
		r.lastID = HighestID(r.lastID, alone.Record(0).Item().ID)
	}
	if sequence <= r.Head.Sequence {
		return
	}
	if r.edits == nil {
		r.edits = map[int]map[Slot][]byte{}
	}
	number := edit.Slot.Page()
	if r.edits[number] == nil {
		r.edits[number] = map[Slot][]byte{}
	}
	r.edits[number][edit.Slot] = edit.Body
}

// Edited reports whether the journal has changed the features from those that the head counts.
func (r *Remains) Edited() bool { return r.edits != nil }

// ContinueIDs keeps the draft from giving out an id that the remains have had. It follows their Items.
func (d *Draft) ContinueIDs(r *Remains) { d.head.LastID = max(d.head.LastID, r.Head.LastID, r.lastID) }

// MarkEdited records that importing a file again would not give the draft's features.
func (d *Draft) MarkEdited() { d.head.Pristine = false }

// Items yields the sound features, a page at a time. If the files are sound,
// pages past the head's last are those of an append that never ended, and are left out.
func (r *Remains) Items(filesAreSound bool) iter.Seq2[[]page.Item, error] {
	return func(yield func([]page.Item, error) bool) {
		revisions, later, err := r.findRevisions()
		if err != nil {
			yield(nil, err)
			return
		}
		r.takeLater(revisions, later, filesAreSound)
		r.noteVanished(revisions)
		numbers := slices.Concat(slices.Collect(maps.Keys(revisions)), slices.Collect(maps.Keys(r.edits)))
		slices.Sort(numbers)
		for _, number := range slices.Compact(numbers) {
			items, err := r.page(number, revisions[number])
			if !yield(items, err) || err != nil {
				return
			}
		}
	}
}

func (r *Remains) keys() *Layer { return &Layer{head: r.Head} }

// findRevisions returns, by page, the newest revision that the head includes and the newest sound one
// that it does not. The first goes by both the pages and their summaries, so that an earlier
// revision does not pass for one of which either is left.
func (r *Remains) findRevisions() (current, later map[int]uint64, err error) {
	current = map[int]uint64{}
	later = map[int]uint64{}
	pages := r.keys().partKey(pagePart)
	schemas := r.keys().partKey(schemaPart)
	err = r.store.Scan(GenerationKey(r.Head.Generation), func(key []byte, value func() ([]byte, error)) error {
		body, err := value()
		if err != nil || len(key) != pageKeyBytes || bytes.HasPrefix(key, schemas) {
			return nil //nolint:nilerr // A damaged key tells nothing.
		}
		number, revision := splitKey(key)
		switch {
		case revision <= r.Head.Revision:
			current[number] = max(current[number], revision)
		case bytes.HasPrefix(key, pages):
			if _, err := page.Decode(body); err == nil {
				later[number] = max(later[number], revision)
			}
		}
		return nil
	})
	return current, later, err
}

// takeLater adds the pages that have only revisions newer than the head, as when a later head is lost.
func (r *Remains) takeLater(revisions, later map[int]uint64, filesAreSound bool) {
	taken := 0
	for number, revision := range later {
		unfinished := filesAreSound && number >= r.Head.Pages
		if revisions[number] == 0 && !unfinished {
			revisions[number] = revision
			taken++
		}
	}
	if taken > 0 {
		r.Lost = append(r.Lost, fmt.Sprintf("pages taken from changes later than its last known state: %d", taken))
	}
}

// noteVanished lists the pages of which nothing is left.
func (r *Remains) noteVanished(revisions map[int]uint64) {
	for first := 0; first < r.Head.Pages; first++ {
		if revisions[first] != 0 {
			continue
		}
		last := first
		for last+1 < r.Head.Pages && revisions[last+1] == 0 {
			last++
		}
		r.Lost = append(r.Lost, fmt.Sprintf("pages %d to %d: up to %d features", first, last, (last-first+1)*page.MaxRows))
		first = last
	}
}

// page returns a page's features as the journal left them. A revision of 0 is not stored.
func (r *Remains) page(number int, revision uint64) ([]page.Item, error) {
	rows := make([]page.Item, page.MaxRows)
	if revision != 0 {
		stored, err := r.storedPage(number, revision)
		if err != nil {
			return nil, err
		}
		copy(rows, stored)
		for _, item := range stored {
			r.lastID = HighestID(r.lastID, item.ID)
		}
	}
	for slot, body := range r.edits[number] {
		alone, err := page.Decode(body)
		if err != nil {
			return nil, err
		}
		rows[slot.Row()] = alone.Record(0).Item()
	}
	return slices.DeleteFunc(rows, func(item page.Item) bool { return item.Vacant() }), nil
}

// storedPage returns no rows, and notes the loss, if the page is damaged.
func (r *Remains) storedPage(number int, revision uint64) ([]page.Item, error) {
	body, err := r.store.Get(r.keys().key(pagePart, number, revision), nil)
	if err != nil && !isLoss(err) {
		return nil, err
	}
	if err == nil {
		if p, err := page.Decode(body); err == nil {
			return page.Items(p.Records()), nil
		}
	}
	r.Lost = append(r.Lost, r.describe(number, revision))
	return nil, nil
}

func isLoss(err error) bool {
	return errors.Is(err, kv.ErrDamaged) || errors.Is(err, kv.ErrNotFound)
}

// describe tells, from its summary, what a lost page held.
func (r *Remains) describe(number int, revision uint64) string {
	summary, err := r.store.Get(r.keys().key(summaryPart, number, revision), nil)
	if err != nil || checkSummary(summary) != nil {
		return fmt.Sprintf("page %d: up to %d features", number, page.MaxRows)
	}
	ref := newPageRef(number, revision, summary)
	text := fmt.Sprintf("page %d: %d features", number, bits.OnesCount64(ref.live))
	if b := ref.bounds; !b.IsEmpty() {
		text += fmt.Sprintf(" within the box %v,%v,%v,%v", b.MinX, b.MinY, b.MaxX, b.MaxY)
	}
	return text
}
