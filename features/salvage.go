package features

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"plat/features/internal/bulk"
	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/store/kv"
)

// SalvageReport tells what [Salvage] found.
type SalvageReport struct {
	// Problems lists the damage to the folder's files. If there is any, the latest
	// changes may be lost too, so that some features are at an earlier state.
	Problems    []string
	Collections []SalvagedCollection
}

// SalvagedCollection is one collection in the new folder.
type SalvagedCollection struct {
	Name  string
	Count int
	// Problems lists what could not be copied, or not as it was.
	Problems []string
}

// Salvage copies whatever is sound in a data folder to a new one, and changes nothing in the first.
// Features whose collection cannot be told are copied too, as a collection named "unnamed-" and a number.
func Salvage(ctx context.Context, from, to string, options Options) (report SalvageReport, err error) {
	// If it cannot be read, opening it will say why.
	if entries, _ := os.ReadDir(to); len(entries) > 0 {
		return report, fault.Invalid("%s is not empty; salvage into a new folder", to)
	}
	note := func(problem string) {
		if !slices.Contains(report.Problems, problem) {
			report.Problems = append(report.Problems, problem)
		}
	}
	store, err := kv.OpenDamaged(from, kv.Options{Logger: options.Logger}, note)
	if err != nil {
		return report, err
	}
	defer func() { _ = store.Close() }() // Nothing was written.
	all, err := layer.FindRemains(store, note)
	if err != nil {
		return report, err
	}
	filesAreSound := len(report.Problems) == 0
	if err := commit.ReplayOverRemains(from, all, note); err != nil {
		return report, err
	}
	db, err := Open(to, options)
	if err != nil {
		return report, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	for _, remains := range all {
		if remains.Name == "" && filesAreSound {
			continue // It was dropped or replaced, or its import never ended.
		}
		copied, err := db.salvage(ctx, remains, filesAreSound)
		if err != nil {
			return report, err
		}
		if copied.Name != "" {
			report.Collections = append(report.Collections, copied)
		}
	}
	return report, nil
}

// salvage returns no name if nothing was worth copying.
func (db *DB) salvage(ctx context.Context, remains *layer.Remains, filesAreSound bool) (SalvagedCollection, error) {
	copied := SalvagedCollection{Name: remains.Name}
	if remains.Name == "" {
		copied.Name = db.freeName(fmt.Sprint("unnamed-", remains.Head.Generation))
		copied.Problems = []string{"its name is lost; it may also be a collection that was dropped, replaced or never finished"}
	}
	source := func(yield func([]Feature, error) bool) {
		for items, err := range remains.Items(filesAreSound) {
			if !yield(featuresOf(items), err) {
				return
			}
		}
	}
	result, err := db.installRemains(ctx, copied.Name, source, remains)
	if err != nil {
		return copied, err
	}
	copied.Count = result.Count
	if remains.Name == "" && result.Count == 0 {
		return SalvagedCollection{}, db.Drop(ctx, copied.Name)
	}
	copied.Problems = append(copied.Problems, remains.Lost...)
	for _, w := range result.Warnings {
		copied.Problems = append(copied.Problems, w.Message)
	}
	if remains.Name == "" {
		return copied, nil
	}
	if listed := remains.Head.Features; !remains.Edited() && listed != result.Count {
		copied.Problems = append(copied.Problems, fmt.Sprintf("it had %d features", listed))
	}
	err = db.Configure(ctx, copied.Name, Settings(remains.Head.Settings()))
	if errors.Is(err, ErrInvalid) {
		copied.Problems = append(copied.Problems, "its settings were not kept: "+err.Error())
		return copied, nil
	}
	return copied, err
}

// installRemains is Import for features that are no fresh copy of a file, and whose ids have a past.
func (db *DB) installRemains(ctx context.Context, name string, source Source, remains *layer.Remains) (ImportResult, error) {
	if err := layer.CheckName(name); err != nil {
		return ImportResult{}, err
	}
	revision, err := db.committer.Begin(ctx, name)
	if err != nil {
		return ImportResult{}, err
	}
	defer revision.End()
	in := bulk.NewIntake(db.backing, db.dir)
	defer in.Close()
	if err := feed(ctx, in, source); err != nil {
		return ImportResult{}, err
	}
	draft := revision.Replace()
	draft.ContinueIDs(remains) // Fill gives new ids to features that repeat one.
	if err := in.Fill(ctx, draft, layer.Settings{}); err != nil {
		return ImportResult{}, err
	}
	draft.MarkEdited()
	_, err = revision.Install(ctx, nil, layer.Settings{})
	return importResult(in.Tally(), true), err
}

func (db *DB) freeName(name string) string {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	for slices.Contains(snapshot.Names(), name) {
		name += "_"
	}
	return name
}
