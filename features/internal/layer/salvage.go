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

	"plat/internal/store/page"
	"plat/storage"
)

// Remains is what a damaged store has of one generation.
type Remains struct {
	// Stored has no name if the head is lost.
	Stored
	store *storage.Store
	// edits has the journal's latest row for each slot, by page.
	edits map[int]map[Slot][]byte
	// Lost lists what could not be read, once Items has been ranged over.
	Lost []string
}

// FindRemains returns the collections with a sound head, and then the generations that none of those names.
func FindRemains(store *storage.Store, report func(problem string)) ([]*Remains, error) {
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

// Items yields the sound features, a page at a time.
func (r *Remains) Items() iter.Seq2[[]page.Item, error] {
	return func(yield func([]page.Item, error) bool) {
		revisions, err := r.currentRevisions()
		if err != nil {
			yield(nil, err)
			return
		}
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

// currentRevisions goes by both the pages and their summaries, so that an
// earlier revision does not pass for one of which either is left.
func (r *Remains) currentRevisions() (map[int]uint64, error) {
	revisions := map[int]uint64{}
	schemas := r.keys().partKey(schemaPart)
	err := r.store.Scan(GenerationKey(r.Head.Generation), func(key []byte, value func() ([]byte, error)) error {
		if _, err := value(); err != nil || len(key) != pageKeyBytes || bytes.HasPrefix(key, schemas) {
			return nil //nolint:nilerr // A damaged key tells nothing.
		}
		if number, revision := splitKey(key); revision <= r.Head.Revision {
			revisions[number] = max(revisions[number], revision)
		}
		return nil
	})
	return revisions, err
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
	return errors.Is(err, storage.ErrDamaged) || errors.Is(err, storage.ErrNotFound)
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
