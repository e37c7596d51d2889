package features

import (
	"context"
	"encoding/json"

	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/props"
	"plat/internal/receipt"
	"plat/internal/store/page"
)

// Condition makes a write depend on the feature's present state. The zero value always holds.
type Condition struct {
	// Versions, if any, are the values of [Record.Version] that the feature may have.
	Versions []string
	// Exists and Absent require that there is, or is not, a feature with the id.
	Exists, Absent bool
}

// WriteResult tells what a write of one feature did.
type WriteResult struct {
	ID      ID
	Created bool
	// Sequence is the number of the change.
	Sequence uint64

	item page.Item
}

// Version returns the [Record.Version] of the feature as written.
func (r *WriteResult) Version() string { return layer.Version(r.item) }

// PutOptions adjust a Put.
type PutOptions struct {
	Condition Condition
	// CreateCollection creates the collection if there is none.
	CreateCollection bool
	// KeepIDType leaves an existing feature's id a number or a string, as it was.
	KeepIDType bool
}

// Put creates a feature, or replaces the one with its id.
func (db *DB) Put(ctx context.Context, collection string, f Feature, options PutOptions) (WriteResult, error) {
	item, err := f.item(new(props.Cleaner))
	if err != nil {
		return WriteResult{}, err
	}
	change := commit.Change{
		Op:         commit.Put,
		Collection: collection,
		Item:       item,
		Condition:  commit.Condition(options.Condition),
		KeepID:     options.KeepIDType,
	}
	if options.CreateCollection {
		if err := layer.CheckName(collection); err != nil {
			return WriteResult{}, err
		}
		change.Generation = db.committer.NewGeneration()
	}
	return db.write(ctx, change)
}

// Patch is a change to part of a feature.
type Patch struct {
	// Geometry, unless nil, replaces the feature's.
	Geometry *Geometry
	// Properties, unless nil, is a JSON merge patch (RFC 7396) for the feature's.
	Properties json.RawMessage
}

// Patch changes part of a feature, with no other write in between.
func (db *DB) Patch(ctx context.Context, collection string, id ID, patch Patch, condition Condition) (WriteResult, error) {
	f := Feature{ID: id, Properties: patch.Properties}
	if patch.Geometry != nil {
		f.Geometry = *patch.Geometry
	}
	item, err := f.item(new(props.Cleaner))
	if err != nil {
		return WriteResult{}, err
	}
	return db.writeExisting(ctx, commit.Change{
		Op:             commit.Patch,
		Collection:     collection,
		Item:           item,
		Condition:      commit.Condition(condition),
		KeepGeometry:   patch.Geometry == nil,
		KeepProperties: patch.Properties == nil,
	})
}

// Delete removes a feature.
func (db *DB) Delete(ctx context.Context, collection string, id ID, condition Condition) error {
	_, err := db.writeExisting(ctx, commit.Change{
		Op:         commit.Delete,
		Collection: collection,
		Item:       page.Item{ID: []byte(id.json)},
		Condition:  commit.Condition(condition),
	})
	return err
}

// Drop removes a collection.
func (db *DB) Drop(ctx context.Context, collection string) error {
	_, err := db.submit(ctx, commit.Change{Op: commit.Drop, Collection: collection})
	return err
}

func (db *DB) writeExisting(ctx context.Context, change commit.Change) (WriteResult, error) {
	if change.Item.Vacant() {
		return WriteResult{}, fault.Invalid("a %s needs the feature's id", change.Op)
	}
	change.KeepID = true
	return db.write(ctx, change)
}

func (db *DB) write(ctx context.Context, change commit.Change) (WriteResult, error) {
	outcome, err := db.submit(ctx, change)
	if err != nil {
		return WriteResult{}, err
	}
	return WriteResult{ID: ID{outcome.ID}, Created: outcome.Created, Sequence: outcome.Sequence, item: outcome.Item}, nil
}

// submit commits a change here or, in a cluster, on every node.
func (db *DB) submit(ctx context.Context, change commit.Change) (commit.Outcome, error) {
	submit := db.committer.Submit
	if db.node != nil {
		submit = db.node.Submit
	}
	outcome, err := submit(ctx, change)
	if err == nil {
		receipt.Give(ctx, outcome.Sequence)
	}
	return outcome, err
}
