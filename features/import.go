package features

import (
	"context"
	"fmt"

	"plat/index"
	"plat/internal/fault"
	"plat/internal/geo"
	"plat/internal/page"
	"plat/internal/props"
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
	in := &intake{sorter: sorter{dir: db.dir, budget: db.sortBudget}, schema: new(schema).clone(), extent: geo.EmptyBox()}
	defer in.sorter.close()
	if err := in.read(ctx, source); err != nil {
		return ImportResult{}, err
	}

	// Writes to the collection wait only from here, so a slow upload holds up nobody.
	unlock, err := db.locks.lock(ctx, collection, exclusive)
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

// maxWarningPlaces is how many places a warning names.
const maxWarningPlaces = 5

// intake is an import's first half: it checks, counts and sorts the features,
// and needs nothing of the collection they are for.
type intake struct {
	sorter sorter
	schema *schema
	count  int
	extent geo.Box

	// ids lists the ids met, and seen finds their places in it.
	ids    [][]byte
	seen   idTable
	lastID int64
	// unnamed counts the features that need an id.
	unnamed int
	repeats Warning
}

func (in *intake) read(ctx context.Context, source Source) error {
	var cleaner props.Cleaner
	for batch, err := range source {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		rows := make([]pending, len(batch))
		for i := range batch {
			in.count++
			if rows[i].Item, err = batch[i].item(&cleaner); err != nil {
				return fmt.Errorf("feature %d: %w", in.count, err)
			}
			in.take(&rows[i])
		}
		if err := in.sorter.add(rows); err != nil {
			return err
		}
	}
	return nil
}

func (in *intake) take(row *pending) {
	if !row.Vacant() && !in.claim(row.ID) {
		in.noteRepeat(row.ID)
		row.Item = page.Item{Properties: props.With(row.Properties, props.OriginalID, row.ID), Geometry: row.Geometry}
	}
	if row.Vacant() {
		row.unnamed = uint32(in.unnamed)
		in.unnamed++
	}
	in.schema.count(&row.Item, +1)
	// Features with no position go last, in file order.
	row.order = ^uint64(0)
	if box := row.Geometry.Bounds(); !box.IsEmpty() {
		centre := geoBox(indexBox(box)).Centre()
		row.order, in.extent = worldCurve.Value(centre.X, centre.Y), in.extent.Union(box)
	}
}

// claim records an id, and reports false if it was met before.
func (in *intake) claim(id []byte) bool {
	if in.has(id) {
		return false
	}
	in.seen.add(locator(hashID(id), slot(len(in.ids))))
	in.ids, in.lastID = append(in.ids, id), highestID(in.lastID, id)
	return true
}

func (in *intake) has(id []byte) bool {
	for _, i := range in.seen.candidates(hashID(id), make([]slot, 0, 4)) {
		if string(idKey(in.ids[i])) == string(idKey(id)) {
			return true
		}
	}
	return false
}

func (in *intake) noteRepeat(id []byte) {
	w := &in.repeats
	w.Kind, w.Message = "repeated-id", `Features that repeat an id were given new ids; the repeated one is their property "plat:id".`
	if w.Count++; len(w.Places) < maxWarningPlaces {
		w.Places = append(w.Places, fmt.Sprintf("feature %d (id %.40s)", in.count, id))
	}
}
