package features

import (
	"slices"

	"plat/index"
	"plat/internal/fault"
	"plat/internal/store/page"
)

// draft is the next revision of a collection while it is being made. Nothing
// that it does shows, on disk or to readers, until it is committed.
type draft struct {
	Collection
	// edited holds the rows of pages that have changed and are not yet flushed.
	edited      map[int][]page.Record
	unjournaled []journalRow
	// replaced is what the draft makes obsolete.
	replaced garbage
}

// newDraft starts the first revision of a generation.
func (db *DB) newDraft(name string, number uint64) *draft {
	tree, _ := index.New(index.Options{Domain: worldSquare}) // These options are valid.
	return &draft{edited: map[int][]page.Record{}, Collection: Collection{
		name: name, head: head{Generation: number, Revision: 1, Index: tree.Kind()},
		generation: &generation{db: db, number: number}, ids: new(idTable), tree: tree, schema: new(schema).clone(),
	}}
}

// revise starts the revision after c.
func (c *Collection) revise() *draft {
	d := &draft{Collection: *c, edited: map[int][]page.Record{}}
	d.head.Revision++
	d.tree, d.schema = c.tree.Snapshot(), c.schema.clone()
	return d
}

// find returns the slot and row of the feature with the id. The row is vacant if there is none.
func (d *draft) find(id []byte) (slot, page.Item, error) {
	for _, s := range d.ids.candidates(hashID(id), make([]slot, 0, 4)) {
		var item page.Item
		if rows, edited := d.edited[s.page()]; edited && s.row() < len(rows) {
			item = rows[s.row()].Item()
		} else if !edited && d.pages.holds(s) {
			r, err := d.record(s)
			if err != nil {
				return 0, item, err
			}
			item = r.Item()
		}
		if !item.Vacant() && string(idKey(item.ID)) == string(idKey(id)) {
			return s, item, nil
		}
	}
	return 0, page.Item{}, nil
}

// taken counts an id that cannot be checked as in use.
func (d *draft) taken(id ID) bool {
	_, item, err := d.find([]byte(id.json))
	return err != nil || !item.Vacant()
}

// rows returns a page's rows, as a copy unless the page is being edited.
func (d *draft) rows(number int) ([]page.Record, error) {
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
func (d *draft) set(s slot, item page.Item) error {
	body := page.Encode(nil, []page.Item{item})
	alone, err := page.Decode(body)
	if err == nil {
		err = d.setRecord(s, alone.Record(0))
	}
	if err == nil {
		d.unjournaled = append(d.unjournaled, journalRow{s, body})
	}
	return err
}

// expansion is about how many times more memory than disk a page takes.
const expansion = 4

func (d *draft) setRecord(s slot, record page.Record) error {
	rows, err := d.rows(s.page())
	if err != nil {
		return err
	}
	var old page.Item
	item := record.Item()
	if s.row() < len(rows) {
		old, rows[s.row()] = rows[s.row()].Item(), record
	} else {
		rows = append(rows, record)
		d.ids.add(locator(hashID(item.ID), s))
	}
	before, after := entryFor(&old, s), entryFor(&item, s)
	if before != after && before.ID != 0 {
		d.tree.Delete(before)
	}
	if before != after && after.ID != 0 {
		d.tree.Insert(after)
	}
	d.tally(&old, -1)
	d.tally(&item, +1)
	d.edited[s.page()], d.unstoredBytes = rows, d.unstoredBytes+expansion*int64(item.Bytes()+256)
	d.head.Pages = max(d.head.Pages, s.page()+1)
	return nil
}

// entryFor returns the zero Entry for a row that is not in the index.
func entryFor(item *page.Item, s slot) index.Entry {
	box := item.Geometry.Bounds()
	if box.IsEmpty() {
		return index.Entry{}
	}
	return index.Entry{Box: indexBox(box), ID: locator(hashID(item.ID), s)}
}

func (d *draft) tally(item *page.Item, sign int) {
	if !item.Vacant() {
		d.schema.count(item, sign)
		d.head.Features += sign
		d.head.LastID = highestID(d.head.LastID, item.ID)
	}
}

// freeSlot returns where a new feature goes: on the last page, or on a new one.
func (d *draft) freeSlot(item *page.Item) (slot, error) {
	if last := d.head.Pages - 1; last >= 0 {
		rows, err := d.rows(last)
		if err == nil && len(rows) < page.MaxRows && pageBytes(rows)+item.Bytes() <= page.TargetBytes {
			return slotAt(last, len(rows)), nil
		}
	}
	return slotAt(d.head.Pages, 0), d.checkRoom(d.head.Pages)
}

func (d *draft) checkRoom(pageNumber int) error {
	if pageNumber >= maxPages {
		return fault.New(ErrTooLarge, "collection %q has used all its %d pages; export it and import it again", d.name, maxPages)
	}
	return nil
}

func pageBytes(rows []page.Record) (bytes int) {
	for i := range rows {
		bytes += rows[i].Bytes()
	}
	return bytes
}
