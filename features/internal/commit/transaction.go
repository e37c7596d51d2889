package commit

import (
	"maps"

	"plat/features/internal/layer"
	"plat/internal/store/kv"
)

// transaction is the database while a group of changes is applied to it.
type transaction struct {
	backing *layer.Backing
	mark    layer.Mark
	layers  layers
	// drafts holds the collections that have changed.
	drafts map[string]*layer.Draft
	// dropped is the name of a collection that is dropped.
	dropped string
	// gone has the generations that were dropped or replaced.
	gone   layer.Garbage
	events []Event
	// record has the rows that were set, for the journal. It is enough to commit unless
	// mustStore is set; then the transaction has just one change, and batch commits it.
	record    []byte
	mustStore bool
	batch     kv.Batch
}

func newTransaction(backing *layer.Backing, from *State) *transaction {
	return &transaction{
		backing: backing,
		mark:    from.mark,
		layers:  maps.Clone(from.layers),
		drafts:  map[string]*layer.Draft{},
	}
}

func (t *transaction) apply(change *Change) (Outcome, error) {
	event := Event{
		Sequence:   t.mark.Sequence + 1,
		Collection: change.Collection,
		Configured: change.Op == Configure || change.Settings != layer.Settings{},
	}
	var outcome Outcome
	var err error
	switch change.Op {
	case Drop:
		err = t.drop(&event)
	case install:
		t.install(change, &event)
	case Configure:
		err = t.configure(change, &event)
	default:
		outcome, err = t.edit(change, &event)
	}
	if err != nil {
		return Outcome{}, err
	}
	t.mark = layer.Mark{Sequence: event.Sequence, Place: change.Place}
	t.events = append(t.events, event)
	outcome.Sequence = event.Sequence
	return outcome, nil
}

func (t *transaction) drop(event *Event) error {
	name := event.Collection
	old := t.layers[name]
	if old == nil {
		return noCollection(name)
	}
	t.gone.AddLayer(old)
	delete(t.layers, name)
	t.dropped = name
	t.mustStore = true
	event.Whole = true
	event.Dropped = true
	return nil
}

func (t *transaction) install(change *Change, event *Event) {
	old := t.layers[change.Collection]
	replaces := old != nil && old.Head().Generation != change.prepared.Head().Generation
	if replaces {
		t.gone.AddLayer(old)
	}
	t.keep(change.prepared, event)
	t.mustStore = true
	event.Whole = old == nil || replaces
	event.Touched = change.touched
}

func (t *transaction) configure(change *Change, event *Event) error {
	d, _, err := t.draftFor(change)
	if err != nil {
		return err
	}
	if err := d.Configure(change.Settings); err != nil {
		return err
	}
	d.NoteSettings()
	t.keep(d, event)
	return nil
}

func (t *transaction) edit(change *Change, event *Event) (Outcome, error) {
	d, created, err := t.draftFor(change)
	if err != nil {
		return Outcome{}, err
	}
	outcome, touched, err := edit(d, change)
	if err != nil {
		return Outcome{}, err
	}
	t.keep(d, event)
	if created {
		t.mustStore = true
	}
	event.Whole = created
	event.Touched = touched
	return outcome, nil
}

// draftFor returns the draft that a change works on. It counts only once it is kept.
func (t *transaction) draftFor(change *Change) (d *layer.Draft, created bool, err error) {
	name := change.Collection
	if d := t.drafts[name]; d != nil {
		return d, false, nil
	}
	if t.layers[name] == nil && change.Generation != 0 {
		return layer.NewDraft(t.backing, name, change.Generation), true, nil
	}
	old, err := t.layers.sound(name)
	if err != nil {
		return nil, false, err
	}
	return old.Revise(), false, nil
}

// keep makes a draft part of the transaction, as the event leaves it.
func (t *transaction) keep(d *layer.Draft, event *Event) {
	d.SetSequence(event.Sequence)
	t.drafts[event.Collection] = d
	for _, edit := range d.TakeEdits() {
		row := journalRow{sequence: event.Sequence, generation: d.Head().Generation, edit: edit}
		t.record = row.appendTo(t.record)
	}
}

// end ends the drafts, and returns the state that they make.
func (t *transaction) end() *State {
	if !t.mustStore {
		for name, d := range t.drafts {
			t.layers[name] = d.Hold()
		}
		if t.mark.Place != 0 {
			t.record = placeRow(t.mark).appendTo(t.record)
		}
		return newState(t.mark, t.layers)
	}
	t.batch.Set(t.mark.Entry())
	if t.dropped != "" {
		t.batch.Delete(layer.HeadKey(t.dropped))
	}
	for name, d := range t.drafts {
		t.layers[name] = d.Finish(&t.batch)
	}
	return newState(t.mark, t.layers)
}

// obsolete returns what only the states before a saved transaction use.
func (t *transaction) obsolete() layer.Garbage {
	all := t.gone
	for _, d := range t.drafts {
		all.Add(d.Replaced())
	}
	return all
}
