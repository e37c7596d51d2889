package features

import (
	"context"

	"plat/features/internal/cluster"
)

// Repack stores a collection again as an import would, with neighbours on the same pages. That
// speeds up queries by place on one that was built by single inserts. It is all or nothing.
//
// The features, their ids and versions, the settings and [Info.Edited] stay as they are. Reads go
// on meanwhile, and writes to the collection wait. To cursors and watchers it is a replace.
func (db *DB) Repack(ctx context.Context, collection string) error {
	_, err := db.revise(ctx, cluster.Task{Op: cluster.Repack, Collection: collection}, nil)
	return err
}
