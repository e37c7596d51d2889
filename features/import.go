package features

import (
	"context"

	"plat/index"
	"plat/internal/fault"
)

// ImportOptions adjust an import.
type ImportOptions struct {
	// Append adds to the collection, replacing features with equal ids, instead of replacing it all.
	Append bool
	// Settings are applied with the import. A replaced collection keeps its others.
	Settings Settings
}

// ImportResult tells what an import did.
type ImportResult struct {
	// Created is set if there was no such collection before.
	Created bool
	// Count and Extent cover the imported features.
	Count    int
	Extent   *Box
	Warnings []Warning
}

// Import stores a stream of features as the collection, creating it if need be.
// It is all or nothing: readers see the old collection until the new one is
// whole and durable. Past a memory budget, features wait in scratch files.
//
// A feature whose id an earlier one has is kept under a new integer id, with
// the repeated id as its property "plat:id".
func (db *DB) Import(ctx context.Context, collection string, source Source, options ImportOptions) (ImportResult, error) {
	if err := checkName(collection); err != nil {
		return ImportResult{}, err
	}
	if kind := options.Settings.Index; kind != nil {
		if _, err := index.ParseKind(string(*kind)); err != nil {
			return ImportResult{}, fault.Invalid("%w", err)
		}
	}
	defer db.reserveForImport()()
	in := db.newIntake()
	defer in.sorter.close()
	if err := in.read(ctx, source); err != nil {
		return ImportResult{}, err
	}

	// Writes to the collection wait only from here, so a slow upload holds up nobody.
	unlock, err := db.lockToRevise(ctx, collection)
	if err != nil {
		return ImportResult{}, err
	}
	defer unlock()
	snapshot := db.Snapshot()
	defer snapshot.Close()
	old := snapshot.state.collections[collection]
	stage, err := db.newStage(collection, old, options.Append)
	if err != nil {
		return ImportResult{}, err
	}
	if err = stage.build(ctx, in, options.Settings); err == nil {
		_, err = db.submit(ctx, change{Op: opInstall, Collection: collection, Head: stage.head, prepared: stage.draft, touched: stage.touched()})
	}
	if err != nil {
		stage.abandon()
		return ImportResult{}, err
	}
	result := ImportResult{Created: old == nil, Count: in.count, Extent: publicBox(in.extent)}
	if in.repeats.Count > 0 {
		result.Warnings = append(result.Warnings, in.repeats)
	}
	return result, nil
}
