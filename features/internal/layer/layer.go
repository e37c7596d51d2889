// Package layer is one collection at one moment: its head, pages, ids, schema
// and tree, the keys that they are stored under, and the draft of its next revision.
//
// It decides nothing about when or in what order things change; package commit does.
package layer

import (
	"cmp"
	"errors"
	"iter"
	"sync"

	"plat/index"
	"plat/index/similar"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// Layer is one state of a collection. Once published it never changes, and is safe for concurrent use.
type Layer struct {
	backing *Backing
	name    string
	head    Head
	pages   pageTable
	ids     *IDTable
	tree    *index.Tree
	schema  *Schema
	extent  func() geo.Box
	handle  *handle
	history History
	// storedSchema is the schema on disk, or nil in a new generation.
	storedSchema *Schema
	// unstoredBytes is about how much memory the edits since the last checkpoint hold.
	unstoredBytes int64
	// damage is set, and little else, if the collection could not be opened.
	damage error
	// unreplayed is set if the journal has edits that the damage kept from being applied.
	unreplayed bool

	priorityChanges uint64
}

// Head is the one small stored value whose writing commits a change.
type Head struct {
	// Generation is shared by the states of a collection from one replace to the next.
	Generation uint64 `json:"generation"`
	// Revision rises each time that the head is stored. Stored values of a later one are leftovers.
	Revision       uint64 `json:"revision"`
	SchemaRevision uint64 `json:"schemaRevision"`
	Sequence       uint64 `json:"sequence"`
	Pages          int    `json:"pages"`
	Features       int    `json:"features"`
	// LastID is the highest integer id below TrackedIDs that was ever in use.
	LastID int64 `json:"lastId"`
	// Pristine is set while the features are just those of one import. A head of
	// format 1 lacks it, and so counts as edited.
	Pristine bool `json:"pristine,omitempty"`

	Title        string     `json:"title,omitempty"`
	Attribution  string     `json:"attribution,omitempty"`
	TimeProperty string     `json:"timeProperty,omitempty"`
	Index        index.Kind `json:"index"`
	// TimeFormat is empty if the values of the time property are to tell.
	TimeFormat string `json:"timeFormat,omitempty"`
	// IndexedProperties lists the properties whose indexes are kept ready.
	IndexedProperties []string `json:"indexedProperties,omitempty"`
	// SimilarityIndex is empty for the default.
	SimilarityIndex similar.Kind `json:"similarityIndex,omitempty"`
	// PriorityProperty is empty if size alone decides among features that compete for a pixel.
	PriorityProperty string `json:"priorityProperty,omitempty"`
}

// SimilarityKind returns the kind of index for similarity search.
func (h Head) SimilarityKind() similar.Kind { return cmp.Or(h.SimilarityIndex, similar.Auto) }

// PriorityChanges counts the changes of the priority property since the generation was opened.
func (l *Layer) PriorityChanges() uint64 { return l.priorityChanges }

// Name returns the collection's name.
func (l *Layer) Name() string { return l.name }

// Head returns the collection's counters and settings.
func (l *Layer) Head() Head { return l.head }

// Generation returns the number that the states of a collection share from one replace to the next.
func (l *Layer) Generation() uint64 { return l.head.Generation }

// Len returns the number of features.
func (l *Layer) Len() int { return l.head.Features }

// Pages returns the number of pages, empty ones included.
func (l *Layer) Pages() int { return l.pages.count }

// Tree returns the index of the features that have a position. It must not be changed.
func (l *Layer) Tree() *index.Tree { return l.tree }

// Schema returns the counts of properties and geometry kinds. It must not be changed.
func (l *Layer) Schema() *Schema { return l.schema }

// Extent returns the box around all features.
func (l *Layer) Extent() geo.Box { return l.extent() }

// Damage returns why the collection could not be opened, or nil.
// A damaged layer has a name and a head, and nothing else of it may be used.
func (l *Layer) Damage() error { return l.damage }

// Slots yields the slots that hold a feature, in order, from one on.
func (l *Layer) Slots(from Slot) iter.Seq[Slot] {
	live := func(number int) uint64 { return l.pages.at(number).live }
	return MaskedSlots(l.pages.count, live, from)
}

// Holds reports whether a slot has a feature.
func (l *Layer) Holds(s Slot) bool { return l.pages.holds(s) }

// LiveRows returns a bit for each row of a page that holds a feature. A page past the last has none.
func (l *Layer) LiveRows(number int) uint64 {
	if number >= l.pages.count {
		return 0
	}
	return l.pages.at(number).live
}

// PageBounds returns the box around a page's features, and a bit for each row that has a position.
func (l *Layer) PageBounds(number int) (bounds geo.Box, located uint64) {
	ref := l.pages.at(number)
	return ref.bounds, ref.located
}

// Record returns the row in a slot.
func (l *Layer) Record(s Slot) (page.Record, error) {
	ref := l.pages.at(s.Page())
	if ref.unstored != nil {
		return ref.unstored[s.Row()], nil
	}
	p, err := l.page(ref)
	return p.Record(s.Row()), err
}

// AppendRecords appends the features in the slots, up to the first that cannot be read.
func (l *Layer) AppendRecords(records []page.Record, slots []Slot) ([]page.Record, error) {
	for _, s := range slots {
		r, err := l.Record(s)
		if err != nil {
			return records, err
		}
		records = append(records, r)
	}
	return records, nil
}

// Get returns the feature with the id.
func (l *Layer) Get(id ID) (page.Record, error) {
	for _, s := range l.ids.Candidates(HashID(id), make([]Slot, 0, 4)) {
		if !l.pages.holds(s) {
			continue
		}
		r, err := l.Record(s)
		if err != nil {
			return page.Record{}, err
		}
		if SameID(r.ID(), id) {
			return r, nil
		}
	}
	return page.Record{}, l.NoFeature(id)
}

// Candidates appends the slots of the features that may have the id, and reads no page.
func (l *Layer) Candidates(id []byte, list []Slot) []Slot {
	var room [4]Slot
	for _, s := range l.ids.Candidates(HashID(id), room[:0]) {
		if l.pages.holds(s) {
			list = append(list, s)
		}
	}
	return list
}

// NoFeature returns the error for an id that the collection lacks.
func (l *Layer) NoFeature(id ID) error {
	return fault.New(fault.ErrNotFound, "collection %q has no feature with id %.100q", l.name, id)
}

// damaged drops the cause's own kind: a page that is not found is not a 404.
// A store that cannot be read for the moment is no damage.
func damaged(name string, cause error) error {
	if errors.Is(cause, fault.ErrUnavailable) {
		return cause
	}
	return fault.New(fault.ErrDamaged,
		"collection %q is damaged (%s); upload it again, restore a backup or run plat salvage", name, cause.Error())
}

// Handle returns the one value that stands for the layer outside the engine, made at the first call.
func (l *Layer) Handle(create func(*Layer) any) any {
	l.handle.once.Do(func() { l.handle.value = create(l) })
	return l.handle.value
}

type handle struct {
	once  sync.Once
	value any
}
