package layer

import (
	"encoding/json"
	"errors"
	"slices"

	"plat/index"
	"plat/internal/fault"
	"plat/internal/store/page"
)

// Draft is the next revision of a collection while it is being made. Nothing
// that it does shows, on disk or to readers, until it is committed.
type Draft struct {
	Layer
	// edited holds the rows of pages that have changed and are not yet flushed.
	edited map[int][]page.Record
	// edits lists the rows that were set since TakeEdits was last called.
	edits []Edit
	// written lists the pages that may be on disk under the draft's revision.
	written []int
	// replaced is what the draft makes obsolete.
	replaced Garbage
}

// Edit is one row, or the collection's settings, as a change left it.
type Edit struct {
	Slot Slot
	// Body is an encoded page with that one row or, with Settings, a head.
	Body     []byte
	Settings bool
}

// NewDraft starts the first revision of a generation.
func NewDraft(backing *Backing, name string, generation uint64) *Draft {
	tree, _ := index.New(index.Options{Domain: worldSquare}) // These options are valid.
	empty := Layer{
		backing: backing,
		name:    name,
		head:    Head{Generation: generation, Revision: 1, Index: tree.Kind()},
		ids:     new(IDTable),
		tree:    tree,
		schema:  NewSchema(),
	}
	return &Draft{Layer: empty, edited: map[int][]page.Record{}}
}

// Revise starts the revision after l.
func (l *Layer) Revise() *Draft {
	d := &Draft{Layer: *l, edited: map[int][]page.Record{}}
	d.head.Revision++
	d.tree = l.tree.Snapshot()
	d.schema = l.schema.clone()
	return d
}

// SetSequence records the number of the change that the draft now includes.
func (d *Draft) SetSequence(sequence uint64) { d.head.Sequence = sequence }

// TakeEdits returns the rows that were set since it was last called. They are good until the next is set.
func (d *Draft) TakeEdits() []Edit {
	edits := d.edits
	d.edits = d.edits[:0]
	return edits
}

// Find returns the slot and row of the feature with the id. The row is vacant if there is none.
func (d *Draft) Find(id []byte) (Slot, page.Item, error) {
	for _, s := range d.ids.Candidates(HashID(id), make([]Slot, 0, 4)) {
		item, err := d.item(s)
		if err != nil {
			return 0, page.Item{}, err
		}
		if !item.Vacant() && SameID(item.ID, id) {
			return s, item, nil
		}
	}
	return 0, page.Item{}, nil
}

// item returns a vacant item for a slot that the draft does not have.
func (d *Draft) item(s Slot) (page.Item, error) {
	if rows, edited := d.edited[s.Page()]; edited {
		if s.Row() >= len(rows) {
			return page.Item{}, nil
		}
		return rows[s.Row()].Item(), nil
	}
	if !d.pages.holds(s) {
		return page.Item{}, nil
	}
	r, err := d.Record(s)
	if err != nil {
		return page.Item{}, err
	}
	return r.Item(), nil
}

// NextID returns the id for a feature that comes without one.
func (d *Draft) NextID() ID { return IntID(nextID(d.head.LastID, d.taken)) }

// taken counts an id that cannot be checked as in use.
func (d *Draft) taken(id ID) bool {
	_, item, err := d.Find([]byte(id))
	return err != nil || !item.Vacant()
}

// Place stores item where Find found old. A new feature gets a free slot, and so
// does one that has grown huge, lest every edit of a neighbour rewrite it.
func (d *Draft) Place(s Slot, old *page.Item, item page.Item) error {
	grewHuge := item.Bytes() > page.TargetBytes && old.Bytes() <= page.TargetBytes
	if !old.Vacant() && !grewHuge {
		return d.set(s, item)
	}
	free, err := d.freeSlot(&item)
	if err != nil {
		return err
	}
	if !old.Vacant() {
		if err := d.Vacate(s); err != nil {
			return err
		}
	}
	return d.set(free, item)
}

// Vacate removes the feature in a slot.
func (d *Draft) Vacate(s Slot) error { return d.set(s, page.Item{}) }

// NoteSettings adds the draft's settings to its edits.
func (d *Draft) NoteSettings() {
	body := mustJSON(d.head)
	d.edits = append(d.edits, Edit{Body: body, Settings: true})
	d.unstoredBytes += int64(len(body))
}

// ReplaySettings gives the head the settings of such an edit.
func (h *Head) ReplaySettings(edit Edit) error {
	var noted Layer
	if err := json.Unmarshal(edit.Body, &noted.head); err != nil {
		return err
	}
	heir := Draft{Layer: Layer{head: *h}}
	heir.Inherit(&noted)
	*h = heir.head
	return nil
}

// Replay applies an edit again, after a restart.
func (d *Draft) Replay(edit Edit) error {
	if edit.Settings {
		d.unstoredBytes += int64(len(edit.Body))
		return d.head.ReplaySettings(edit)
	}
	alone, err := page.Decode(edit.Body)
	if err != nil {
		return err
	}
	rows, err := d.rows(edit.Slot.Page())
	if err != nil {
		return err
	}
	if edit.Slot.Page() > d.head.Pages || edit.Slot.Row() > len(rows) {
		return errors.New("the rows before it are missing")
	}
	return d.setRecord(edit.Slot, alone.Record(0))
}

// rows returns a page's rows, as a copy unless the page is being edited.
func (d *Draft) rows(number int) ([]page.Record, error) {
	if rows, edited := d.edited[number]; edited || number >= d.pages.count {
		return rows, nil
	}
	ref := d.pages.at(number)
	if ref.unstored != nil {
		return slices.Clone(ref.unstored), nil
	}
	p, err := d.page(ref)
	if err != nil {
		return nil, err
	}
	return p.Records(), nil
}

// set puts an item, which may be vacant, in a slot that exists or is the next on its page.
func (d *Draft) set(s Slot, item page.Item) error {
	body := page.Encode(nil, []page.Item{item})
	alone, err := page.Decode(body)
	if err != nil {
		return err
	}
	if err := d.setRecord(s, alone.Record(0)); err != nil {
		return err
	}
	d.edits = append(d.edits, Edit{Slot: s, Body: body})
	return nil
}

// loneRowBytes is about what a page of one row holds besides the row.
const loneRowBytes = 256

func (d *Draft) setRecord(s Slot, record page.Record) error {
	rows, err := d.rows(s.Page())
	if err != nil {
		return err
	}
	var old page.Item
	item := record.Item()
	if s.Row() < len(rows) {
		old = rows[s.Row()].Item()
		rows[s.Row()] = record
	} else {
		rows = append(rows, record)
		d.ids.Add(Locator(HashID(item.ID), s))
	}
	d.moveEntry(entryFor(&old, s), entryFor(&item, s))
	d.tally(&old, -1)
	d.tally(&item, +1)
	d.schema.columns.retireEmptied()
	d.noteChange(s)
	d.edited[s.Page()] = rows
	d.unstoredBytes += Expansion * int64(item.Bytes()+loneRowBytes)
	d.head.Pages = max(d.head.Pages, s.Page()+1)
	d.head.Pristine = false
	return nil
}

// moveEntry renews even an entry that stays if there are priorities, so that its branches forget what they derived.
func (d *Draft) moveEntry(before, after index.Entry) {
	if before == after && d.head.PriorityProperty == "" {
		return
	}
	if before.ID != 0 {
		d.tree.Delete(before)
	}
	if after.ID != 0 {
		d.tree.Insert(after)
	}
}

func (d *Draft) tally(item *page.Item, sign int) {
	if item.Vacant() {
		return
	}
	d.schema.Count(item, sign)
	d.head.Features += sign
	d.head.LastID = HighestID(d.head.LastID, item.ID)
}

// freeSlot returns where a new feature goes: on the last page, or on a new one.
func (d *Draft) freeSlot(item *page.Item) (Slot, error) {
	if last := d.head.Pages - 1; last >= 0 {
		rows, err := d.rows(last)
		if err != nil && d.backing.Replica {
			return 0, err
		}
		if err == nil && len(rows) < page.MaxRows && pageBytes(rows)+item.Bytes() <= page.TargetBytes {
			return slotAt(last, len(rows)), nil
		}
	}
	return slotAt(d.head.Pages, 0), d.roomForPage()
}

func (d *Draft) roomForPage() error {
	if d.head.Pages >= maxPages {
		return fault.New(fault.ErrTooLarge,
			"collection %q has used all its %d pages; export it and import it again", d.name, maxPages)
	}
	return nil
}

func pageBytes(rows []page.Record) int {
	bytes := 0
	for i := range rows {
		bytes += rows[i].Bytes()
	}
	return bytes
}
