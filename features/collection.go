package features

import (
	"context"

	"plat/features/internal/layer"
	"plat/index"
)

// Collection is one collection as a snapshot sees it. It never changes, and is
// safe for concurrent use until its snapshot is closed.
type Collection struct {
	layer *layer.Layer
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
	head := c.layer.Head()
	return Info{
		Name:          c.layer.Name(),
		Title:         head.Title,
		Attribution:   head.Attribution,
		TimeProperty:  head.TimeProperty,
		Index:         head.Index,
		Count:         head.Features,
		Extent:        publicBox(c.layer.Extent()),
		GeometryTypes: c.layer.Schema().GeometryTypes(),
		Sequence:      head.Sequence,
	}
}

// Index returns a snapshot of the R-tree over the features that have a position.
// Its ids mean something only to [Collection.Record].
func (c *Collection) Index() *index.Tree { return c.layer.Tree().Snapshot() }

// Record returns the feature behind an entry of the collection's index.
func (c *Collection) Record(e index.Entry) (Record, error) {
	r, err := c.layer.Record(layer.SlotOf(e.ID))
	return Record(r), err
}

// Get returns the feature with the id.
func (c *Collection) Get(id ID) (Record, error) {
	r, err := c.layer.Get(id.json)
	return Record(r), err
}

// Check reads all of the collection from disk and returns what is wrong with
// it: a page that fails its checksum, or pages, summaries, ids, boxes and counts
// that disagree. It stops after 100 problems.
func (c *Collection) Check(ctx context.Context) (problems []string, err error) {
	return c.layer.Check(ctx)
}
