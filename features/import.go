package features

import (
	"context"
	"fmt"
	"slices"

	"plat/features/internal/bulk"
	"plat/features/internal/cluster"
	"plat/features/internal/layer"
	"plat/internal/props"
	"plat/internal/store/page"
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
	// Replaced counts the features that an append took the place of, by having their ids.
	Replaced int
}

// Import stores a stream of features as the collection, creating it if need be.
// It is all or nothing: readers see the old collection until the new one is
// whole and durable. Past a memory budget, features wait in scratch files.
//
// A feature whose id an earlier one has is kept under a new integer id, with
// the repeated id as its property "plat:id".
func (db *DB) Import(ctx context.Context, collection string, source Source, options ImportOptions) (ImportResult, error) {
	if err := db.committer.Writable(); err != nil {
		return ImportResult{}, err
	}
	if err := layer.CheckName(collection); err != nil {
		return ImportResult{}, err
	}
	if err := layer.Settings(options.Settings).CheckValues(); err != nil {
		return ImportResult{}, err
	}
	in := bulk.NewIntake(db.backing, db.dir)
	defer in.Close()
	if err := feed(ctx, in, source); err != nil {
		return ImportResult{}, err
	}
	// Writes to the collection wait only from here, so a slow upload holds up nobody.
	task := cluster.Task{Op: cluster.Replace, Collection: collection, Settings: layer.Settings(options.Settings)}
	if options.Append {
		task.Op = cluster.Append
	}
	outcome, err := db.revise(ctx, task, in)
	if err != nil {
		return ImportResult{}, err
	}
	result := importResult(in.Tally(), outcome.Created)
	result.Replaced = outcome.Replaced
	result.Warnings = append(result.Warnings, db.columnWarnings(ctx, collection, in, options.Settings)...)
	return result, nil
}

// feed checks the source's features and hands them to the intake.
func feed(ctx context.Context, in *bulk.Intake, source Source) error {
	var cleaner props.Cleaner
	var items []page.Item
	for batch, err := range source {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		// A few at a time stay in the processor's cache from their check to their copy.
		for few := range slices.Chunk(batch, 64) {
			items = items[:0]
			for i := range few {
				item, err := few[i].item(&cleaner)
				if err != nil {
					return fmt.Errorf("feature %d: %w", in.Tally().Count+i+1, err)
				}
				items = append(items, item)
			}
			if err := in.Add(items); err != nil {
				return err
			}
		}
	}
	return nil
}

func importResult(tally bulk.Tally, created bool) ImportResult {
	result := ImportResult{Created: created, Count: tally.Count, Extent: publicBox(tally.Extent)}
	if tally.Repeats > 0 {
		result.Warnings = append(result.Warnings, Warning{
			Kind:    "repeated-id",
			Message: `Features that repeat an id were given new ids; the repeated one is their property "plat:id".`,
			Count:   tally.Repeats,
			Places:  tally.RepeatPlaces,
		})
	}
	return result
}
