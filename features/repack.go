package features

import (
	"context"

	"plat/features/internal/bulk"
	"plat/features/internal/layer"
)

// Repack stores a collection again as an import would, with neighbours on the same pages. That
// speeds up queries by place on one that was built by single inserts. It is all or nothing.
//
// The features, their ids and versions, the settings and [Info.Edited] stay as they are. Reads go
// on meanwhile, and writes to the collection wait. To cursors and watchers it is a replace.
func (db *DB) Repack(ctx context.Context, collection string) error {
	revision, err := db.committer.Begin(ctx, collection)
	if err != nil {
		return err
	}
	defer revision.End()
	snapshot := db.Snapshot() // It is taken after Begin, so it has every write that came first.
	defer snapshot.Close()
	old, err := snapshot.Collection(collection)
	if err != nil {
		return err
	}
	in := bulk.NewIntake(db.backing, db.dir)
	defer in.Close()
	if err := old.feed(ctx, in); err != nil {
		return err
	}
	draft := revision.Replace()
	if err := in.Fill(ctx, draft, layer.Settings{}); err != nil {
		return err
	}
	draft.Mirror(old.layer)
	return revision.Install(ctx, nil, layer.Settings{})
}
