package features

import (
	"sync"
	"unicode"
	"unicode/utf8"

	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// Collection is one collection as a snapshot sees it. It never changes, and is
// safe for concurrent use until its snapshot is closed.
type Collection struct {
	name string
	head head
	*generation
	pages  pageTable
	ids    *idTable
	tree   *index.Tree
	schema *schema
	extent func() geo.Box
	// storedSchema is the schema on disk, or nil in a new generation.
	storedSchema *schema
	// unstoredBytes is about how much memory the edits since the last checkpoint hold. It is 0 if there are none.
	unstoredBytes int64
	// damage is set, and little else, if the collection could not be opened.
	damage error
	// unreplayed is set if the journal has edits that the damage kept from being applied.
	unreplayed bool
}

// generation is what the states of a collection share, from one replace to the next.
type generation struct {
	db     *DB
	number uint64
}

// head is the one small stored value whose writing commits a change.
type head struct {
	Generation uint64 `json:"generation"`
	// Revision rises each time that the head is stored. Stored values of a later one are leftovers.
	Revision       uint64 `json:"revision"`
	SchemaRevision uint64 `json:"schemaRevision"`
	Sequence       uint64 `json:"sequence"`
	Pages          int    `json:"pages"`
	Features       int    `json:"features"`
	// LastID is the highest integer id below trackedIDs that was ever in use.
	LastID int64 `json:"lastId"`

	Title        string     `json:"title,omitempty"`
	Attribution  string     `json:"attribution,omitempty"`
	TimeProperty string     `json:"timeProperty,omitempty"`
	Index        index.Kind `json:"index"`
}

// Info describes a collection.
type Info struct {
	Name, Title, Attribution string
	// TimeProperty is the property that a query's time is tested against, if any.
	TimeProperty string
	Index        index.Kind
	Count        int
	// Extent is nil if no feature has a position.
	Extent *Box
	// GeometryTypes lists the GeoJSON types in use.
	GeometryTypes []string
	// Sequence is the number of the collection's last change.
	Sequence uint64
}

// Info describes the collection.
func (c *Collection) Info() Info {
	return Info{
		Name: c.name, Title: c.head.Title, Attribution: c.head.Attribution, TimeProperty: c.head.TimeProperty,
		Index: c.head.Index, Count: c.head.Features, Extent: publicBox(c.extent()),
		GeometryTypes: c.schema.geometryTypes(), Sequence: c.head.Sequence,
	}
}

// Index returns a snapshot of the R-tree over the features that have a position.
// Its ids mean something only to [Collection.Record].
func (c *Collection) Index() *index.Tree { return c.tree.Snapshot() }

// Record returns the feature behind an entry of the collection's index.
func (c *Collection) Record(e index.Entry) (Record, error) {
	r, err := c.record(slotOf(e.ID))
	return Record(r), err
}

// Get returns the feature with the id.
func (c *Collection) Get(id ID) (Record, error) {
	for _, s := range c.ids.candidates(hashID(id.json), make([]slot, 0, 4)) {
		if !c.pages.holds(s) {
			continue
		}
		if r, err := c.record(s); err != nil || string(idKey(r.ID())) == id.key() {
			return Record(r), err
		}
	}
	return Record{}, c.noFeature(id)
}

func (c *Collection) noFeature(id ID) error {
	return fault.New(ErrNotFound, "collection %q has no feature with id %.100q", c.name, id)
}

func (c *Collection) record(s slot) (page.Record, error) {
	ref := c.pages.at(s.page())
	if ref.unstored != nil {
		return ref.unstored[s.row()], nil
	}
	p, err := c.page(ref)
	return p.Record(s.row()), err
}

// page returns a page as it is stored.
func (c *Collection) page(ref *pageRef) (*page.Page, error) {
	if p := ref.cell.Page(); p != nil {
		return p, nil
	}
	return c.db.cache.Load(&ref.cell, func() (*page.Page, error) { return c.readPage(ref) })
}

var readBuffers = sync.Pool{New: func() any { return new([]byte) }}

// readPage reads from disk, past the cache.
func (c *Collection) readPage(ref *pageRef) (p *page.Page, err error) {
	buffer := readBuffers.Get().(*[]byte)
	defer readBuffers.Put(buffer)
	if *buffer, err = c.db.store.Get(c.key(pagePart, ref.number, ref.revision), (*buffer)[:0]); err == nil {
		p, err = page.Decode(*buffer)
	}
	if err != nil {
		return nil, damaged(c.name, err)
	}
	return p, nil
}

// damaged drops the cause's own kind: a page that is not found is not a 404.
func damaged(name string, cause error) error {
	return fault.New(ErrDamaged, "collection %q is damaged (%s); upload it again or restore a backup", name, cause.Error())
}

const maxNameBytes = 128

// checkName keeps names safe in a URL path, a comma-separated list and a file name.
func checkName(name string) error {
	valid := name != "" && len(name) <= maxNameBytes && utf8.ValidString(name) && name[0] != '.'
	for _, r := range name {
		valid = valid && (unicode.In(r, unicode.L, unicode.M, unicode.N) || r == '_' || r == '-' || r == '.')
	}
	if !valid {
		return fault.Invalid("%.140q cannot name a collection: use up to %d letters, digits, '_', '-' and '.', with no '.' first", name, maxNameBytes)
	}
	return nil
}
