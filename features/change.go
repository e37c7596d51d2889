package features

import (
	"fmt"

	"plat/internal/fault"
	"plat/internal/geo"
	"plat/internal/page"
	"plat/internal/props"
)

type operation string

const (
	opPut       operation = "put"
	opPatch     operation = "patch"
	opDelete    operation = "delete"
	opConfigure operation = "configure"
	opDrop      operation = "drop"
	// opInstall adopts a revision that was prepared outside the write path: an
	// import, whose pages are already on disk, or a rebuilt index.
	opInstall operation = "install"
	// opCheckpoint stores the journal's edits as pages. It changes nothing that shows, and so has no sequence number.
	opCheckpoint operation = "checkpoint"
)

// change is one write, as plain data. Applying the same changes in the same
// order gives the same database: nothing here reads a clock or draws a number.
type change struct {
	Op         operation
	Collection string
	// Item is the feature, or for a patch its id, geometry and merge patch.
	Item page.Item
	// KeepGeometry and KeepProperties mark what a patch leaves alone.
	KeepGeometry, KeepProperties bool
	// KeepID lets an existing feature keep its id's type.
	KeepID    bool
	Condition Condition
	Settings  Settings
	// Head names the generation for a put that creates its collection, and the revision to install.
	Head head

	// prepared is Head's revision in memory, which saves loading it, and touched is what it changes.
	prepared *draft
	touched  []Geometry
}

// transaction is the database while a group of changes is applied to it.
type transaction struct {
	db          *DB
	sequence    uint64
	collections map[string]*Collection
	// drafts holds the collections that have changed.
	drafts   map[string]*draft
	dropped  []string
	replaced garbage
	events   []Event
	// journal has the rows that were set. It is enough to commit unless mustStore is set.
	journal   []byte
	mustStore bool
}

func (t *transaction) apply(c *change) (WriteResult, error) {
	if c.Op == opCheckpoint {
		t.checkpoint()
		return WriteResult{}, nil
	}
	event := Event{Sequence: t.sequence + 1, Collection: c.Collection, Configured: c.Settings != Settings{} || c.Op == opConfigure}
	result := WriteResult{Sequence: event.Sequence}
	var d *draft
	var err error
	switch c.Op {
	case opDrop:
		event.Whole, event.Dropped = true, true
		err = t.drop(c.Collection)
	case opInstall:
		d, event.Touched = c.prepared, c.touched
		old := t.collections[c.Collection]
		if event.Whole = old == nil || old.number != c.Head.Generation; event.Whole && old != nil {
			t.replaced.addCollection(old)
		}
	default:
		if d, event.Whole, err = t.draft(c); err != nil {
			break
		}
		if c.Op == opConfigure {
			err = d.configure(c.Settings)
		} else {
			event.Touched, err = d.edit(c, &result)
		}
	}
	if err != nil {
		return WriteResult{}, err
	}
	if d != nil {
		d.head.Sequence, t.drafts[c.Collection] = event.Sequence, d
		t.journal = d.takeJournalRows(t.journal, event.Sequence)
	}
	t.mustStore = t.mustStore || event.Whole || c.Op == opInstall || c.Op == opConfigure
	t.sequence, t.events = event.Sequence, append(t.events, event)
	return result, nil
}

func (t *transaction) checkpoint() {
	for name, c := range t.collections {
		if c.unstoredBytes > 0 && t.drafts[name] == nil {
			t.drafts[name] = c.revise()
		}
	}
	t.mustStore = t.mustStore || len(t.drafts) > 0
}

// draft returns the draft that a change works on.
func (t *transaction) draft(c *change) (d *draft, created bool, err error) {
	if d := t.drafts[c.Collection]; d != nil {
		return d, false, nil
	}
	switch old := t.collections[c.Collection]; {
	case old != nil && old.damage != nil:
		return nil, false, old.damage
	case old != nil:
		return old.revise(), false, nil
	case c.Op == opPut && c.Head.Generation != 0:
		return t.db.newDraft(c.Collection, c.Head.Generation), true, nil
	}
	return nil, false, noCollection(c.Collection)
}

func (t *transaction) drop(name string) error {
	old := t.collections[name]
	if old == nil && t.drafts[name] == nil {
		return noCollection(name)
	}
	if old != nil {
		t.replaced.addCollection(old)
	}
	delete(t.collections, name)
	delete(t.drafts, name)
	t.dropped = append(t.dropped, name)
	return nil
}

// edit puts, patches or deletes one feature and returns its old and new geometry.
// Whatever can fail does so before the draft changes.
func (d *draft) edit(c *change, result *WriteResult) (touched []Geometry, err error) {
	item := c.Item
	if item.Vacant() {
		item.ID = []byte(IntID(nextID(d.head.LastID, d.taken)).json)
	}
	s, old, err := d.find(item.ID)
	if err != nil {
		return nil, err
	}
	id := ID{string(item.ID)}
	if old.Vacant() && c.Op != opPut {
		return nil, d.noFeature(id)
	}
	if err := c.Condition.check(id, old); err != nil {
		return nil, err
	}
	if c.KeepID && !old.Vacant() {
		item.ID = old.ID
	}
	result.ID, result.Created = ID{string(item.ID)}, old.Vacant()
	switch c.Op {
	case opDelete:
		item = page.Item{}
	case opPatch:
		item = c.patched(old)
	}
	if err := d.place(s, &old, item); err != nil {
		return nil, err
	}
	result.item = item
	for _, g := range [...]geo.Geometry{old.Geometry, item.Geometry} {
		if g.Vertices() > 0 {
			touched = append(touched, sealed(g))
		}
	}
	return touched, nil
}

func (c *change) patched(item page.Item) page.Item {
	if !c.KeepGeometry {
		item.Geometry = c.Item.Geometry
	}
	if !c.KeepProperties {
		item.Properties = props.Merge(item.Properties, c.Item.Properties)
	}
	return item
}

// place stores item in old's slot. A new feature gets a free slot, and so does
// one that has grown huge, lest every edit of a neighbour rewrite it.
func (d *draft) place(s slot, old *page.Item, item page.Item) error {
	if !old.Vacant() && (item.Bytes() <= page.TargetBytes || old.Bytes() > page.TargetBytes) {
		return d.set(s, item)
	}
	free, err := d.freeSlot(&item)
	if err == nil && !old.Vacant() {
		err = d.set(s, page.Item{})
	}
	if err != nil {
		return err
	}
	return d.set(free, item)
}

// Condition makes a write depend on the feature's present state. The zero value always holds.
type Condition struct {
	// Versions, if any, are the values of [Record.Version] that the feature may have.
	Versions []string
	// Exists and Absent require that there is, or is not, a feature with the id.
	Exists, Absent bool
}

func (c Condition) check(id ID, old page.Item) error {
	var problem string
	switch {
	case old.Vacant() && (c.Exists || len(c.Versions) > 0):
		problem = "does not exist"
	case !old.Vacant() && c.Absent:
		problem = "already exists"
	case len(c.Versions) > 0:
		present := version(old)
		for _, allowed := range c.Versions {
			if allowed == present {
				return nil
			}
		}
		problem = fmt.Sprintf("has changed and is now at version %s; read it again and repeat the edit", present)
	default:
		return nil
	}
	return fault.New(ErrPrecondition, "feature %.100q %s", id, problem)
}
