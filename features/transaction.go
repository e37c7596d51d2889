package features

import (
	"maps"
	"slices"

	"plat/storage"
)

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

func (t *transaction) appendToJournal() error {
	for name, d := range t.drafts {
		t.collections[name] = d.hold()
	}
	return t.db.journal.Append(t.journal, unstoredBytes(t.collections)/expansion)
}

func (t *transaction) storePages() error {
	var batch storage.Batch
	batch.Set(sequenceKey, le.AppendUint64(nil, t.sequence))
	for _, name := range t.dropped {
		batch.Delete(headKey(name))
	}
	for _, name := range slices.Sorted(maps.Keys(t.drafts)) {
		t.collections[name] = t.drafts[name].finish(&batch)
	}
	if err := t.db.store.Commit(&batch); err != nil {
		return err
	}
	for _, c := range t.collections {
		if c.unstoredBytes > 0 || c.unreplayed {
			return nil
		}
	}
	return t.db.journal.Clear()
}
