package features

import (
	"context"
	"encoding/json"

	"plat/internal/fault"
	"plat/internal/props"
	"plat/internal/store/page"
)

// WriteResult tells what a write of one feature did.
type WriteResult struct {
	ID      ID
	Created bool
	// Sequence is the number of the change.
	Sequence uint64

	item page.Item
}

// Version returns the [Record.Version] of the feature as written.
func (r *WriteResult) Version() string { return version(r.item) }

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
	c := change{Op: opPut, Collection: collection, Item: item, Condition: options.Condition, KeepID: options.KeepIDType}
	if options.CreateCollection {
		if err := checkName(collection); err != nil {
			return WriteResult{}, err
		}
		c.Head.Generation = db.lastGeneration.Add(1)
	}
	return db.submitShared(ctx, c)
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
	return db.submitForID(ctx, change{
		Op: opPatch, Collection: collection, Item: item, Condition: condition,
		KeepGeometry: patch.Geometry == nil, KeepProperties: patch.Properties == nil,
	})
}

// Delete removes a feature.
func (db *DB) Delete(ctx context.Context, collection string, id ID, condition Condition) error {
	_, err := db.submitForID(ctx, change{Op: opDelete, Collection: collection, Item: page.Item{ID: []byte(id.json)}, Condition: condition})
	return err
}

// Drop removes a collection.
func (db *DB) Drop(ctx context.Context, collection string) error {
	_, err := db.submitShared(ctx, change{Op: opDrop, Collection: collection})
	return err
}

func (db *DB) submitForID(ctx context.Context, c change) (WriteResult, error) {
	if c.Item.Vacant() {
		return WriteResult{}, fault.Invalid("a %s needs the feature's id", c.Op)
	}
	c.KeepID = true
	return db.submitShared(ctx, c)
}

// submitShared waits out any import or rebuild that is preparing the collection's next revision.
func (db *DB) submitShared(ctx context.Context, c change) (WriteResult, error) {
	unlock, err := db.locks.lock(ctx, c.Collection, shared)
	if err != nil {
		return WriteResult{}, err
	}
	defer unlock()
	return db.submit(ctx, c)
}
