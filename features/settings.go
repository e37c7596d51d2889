package features

import (
	"context"

	"plat/features/internal/cluster"
	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/index"
	"plat/index/similar"
)

// Settings is a change to a collection's settings. What is nil stays as it is.
type Settings struct {
	Title, Attribution *string
	// TimeProperty must be one of the collection's properties, or empty for none.
	TimeProperty *string
	Index        *index.Kind
	// IndexedProperties lists the properties whose indexes are built at each start and never
	// evicted. Other properties get theirs when a query first needs them.
	IndexedProperties *[]string
	// SimilarityIndex is the kind of index that [Collection.Similar] builds.
	SimilarityIndex *similar.Kind
	// TimeFormat is "day-first", "month-first", "epoch-seconds" or "epoch-milliseconds".
	// If it is empty, the values of the time property tell.
	TimeFormat *string
	// PriorityProperty decides among features that compete for a pixel of a tile: the highest value wins.
	// It is one of the collection's properties, "plat:area", "plat:length", or empty for none.
	PriorityProperty *string
}

// Configure changes a collection's settings. A new kind of index is built while
// reads go on with the old one; writes to the collection wait for it.
func (db *DB) Configure(ctx context.Context, collection string, settings Settings) error {
	asked := layer.Settings(settings)
	if err := asked.CheckValues(); err != nil {
		return err
	}
	if settings.Index != nil {
		_, err := db.revise(ctx, cluster.Task{Op: cluster.Reindex, Collection: collection, Settings: asked}, nil)
		return err
	}
	_, err := db.submit(ctx, commit.Change{Op: commit.Configure, Collection: collection, Settings: asked})
	return err
}
