package features

import (
	"bytes"
	"context"

	"plat/features/internal/bulk"
	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/store/page"
)

// Copy stores a collection under a new name, with its features, ids and settings. It is
// all or nothing. If the name is taken, the error is [ErrPrecondition]. It is not for a node of a cluster.
func (db *DB) Copy(ctx context.Context, from *Collection, name string) error {
	if db.node != nil {
		return fault.Invalid("a node of a cluster cannot copy a collection; import its features instead")
	}
	if err := layer.CheckName(name); err != nil {
		return err
	}
	revision, err := db.committer.Begin(ctx, name)
	if err != nil {
		return err
	}
	defer revision.End()
	if revision.Exists() {
		return fault.New(ErrPrecondition, "there is already a collection %q", name)
	}
	in := bulk.NewIntake(db.backing, db.dir)
	defer in.Close()
	if err := from.feed(ctx, in); err != nil {
		return err
	}
	draft := revision.Replace()
	draft.Inherit(from.layer) // Fill builds the kind of index that the draft names.
	if err := in.Fill(ctx, draft, layer.Settings{}); err != nil {
		return err
	}
	draft.Mirror(from.layer)
	_, err = revision.Install(ctx, nil, layer.Settings{})
	return err
}

// feed hands the intake every feature, a page's worth at a time.
func (c *Collection) feed(ctx context.Context, in *bulk.Intake) error {
	items := make([]page.Item, 0, page.MaxRows)
	for slot := range c.layer.Slots(0) {
		r, err := c.layer.Record(slot)
		if err != nil {
			return err
		}
		item := r.Item()
		item.ID = bytes.Clone(item.ID) // The intake keeps ids to the end, and this one would keep its page.
		items = append(items, item)
		if len(items) < page.MaxRows {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := in.Add(items); err != nil {
			return err
		}
		items = items[:0]
	}
	return in.Add(items)
}
