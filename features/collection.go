package features

import (
	"context"
	"slices"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/index"
	"plat/index/similar"
)

// Collection is one collection as a snapshot sees it. It never changes, and is
// safe for concurrent use until its snapshot is closed.
type Collection struct {
	layer   *layer.Layer
	indexes *lookup.Cache
}

// Info describes a collection.
type Info struct {
	Name, Title, Attribution string
	// TimeProperty is the property that a query's time is tested against, if any.
	TimeProperty string
	Index        index.Kind
	// TimeFormat, IndexedProperties, SimilarityIndex and PriorityProperty are as in [Settings].
	TimeFormat        string
	IndexedProperties []string
	SimilarityIndex   similar.Kind
	PriorityProperty  string
	Count             int
	// Extent is nil if no feature has a position.
	Extent *Box
	// GeometryTypes lists the GeoJSON types in use.
	GeometryTypes []string
	// Sequence is the number of the collection's last change.
	Sequence uint64
	// Edited is set unless the features are known to be just those of the import that
	// created or last replaced the collection. A change of settings is no edit.
	Edited bool
}

// Info describes the collection.
func (c *Collection) Info() Info {
	head := c.layer.Head()
	return Info{
		Name:              c.layer.Name(),
		Title:             head.Title,
		Attribution:       head.Attribution,
		TimeProperty:      head.TimeProperty,
		TimeFormat:        head.TimeFormat,
		Index:             head.Index,
		IndexedProperties: slices.Clone(head.IndexedProperties),
		SimilarityIndex:   head.SimilarityKind(),
		PriorityProperty:  head.PriorityProperty,
		Count:             head.Features,
		Extent:            publicBox(c.layer.Extent()),
		GeometryTypes:     c.layer.Schema().GeometryTypes(),
		Sequence:          head.Sequence,
		Edited:            !head.Pristine,
	}
}

// Index returns a snapshot of the spatial index of the features that have a position.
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
