package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/machine"
	"plat/cmd/plat/internal/terminal"
	"plat/features"
)

// maxStemBytes leaves room for a suffix within the 128 bytes of a collection's name.
const maxStemBytes = 110

// checkFiles finds the slips among the files before anything is changed.
func (f *serveFlags) checkFiles(paths []string) error {
	for _, path := range paths {
		if path == "-" {
			return errors.New("serve does not read standard input; name a file, or use plat import first")
		}
		err := files.CheckInput(path)
		if err != nil && machine.IsPort(path) {
			return fmt.Errorf("there is no file %s; for a port, use --listen 127.0.0.1:%[1]s", path)
		}
		if err != nil && !f.keepExisting { // A file whose collection is kept need not be there.
			return err
		}
	}
	if err := f.checkNames(paths); err != nil {
		return fmt.Errorf("%w; rename one of them", err)
	}
	return nil
}

// importFiles imports the files named on serve's command line. It loses no edit: a
// collection is kept, or is replaced only once a copy of it is durable.
func (f *serveFlags) importFiles(cmd *cobra.Command, db *features.DB, paths []string) error {
	if len(paths) == 0 {
		return nil
	}
	names := f.collectionNames(paths)
	c, done, err := f.localClient(db)
	if err != nil {
		return err
	}
	defer done()
	out := cmd.OutOrStdout()
	cmd.SetErr(out) // Standard error is for the log alone.
	for i, path := range paths {
		name := names[i]
		if f.keepExisting && hasCollection(db, name) {
			terminal.Say(out, "%s: kept as it is", name)
			continue
		}
		saved, err := saveEdits(cmd.Context(), db, name, names)
		if err != nil {
			return fmt.Errorf("%s was not imported, since collection %q may have edits and cannot be saved: %w\n"+
				"Add --keep-existing to leave it as it is, or use plat import to replace it anyway",
				terminal.Shown(path), name, err)
		}
		if saved != "" {
			terminal.Say(out, "%s: saved with its edits as %s; --keep-existing would leave it in place", name, saved)
		}
		if err := f.send(cmd, c, path, name); err != nil {
			return err
		}
	}
	return nil
}

func hasCollection(db *features.DB, name string) bool {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	return slices.Contains(snapshot.Names(), name)
}

// saveEdits sees that an edited collection has a copy, under a name that is not reserved, and
// returns that name. It returns none if there is nothing to save.
func saveEdits(ctx context.Context, db *features.DB, name string, reserved []string) (string, error) {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	taken := snapshot.Names()
	if !slices.Contains(taken, name) {
		return "", nil
	}
	original, err := snapshot.Collection(name)
	if err != nil {
		return "", err
	}
	if !original.Info().Edited {
		return "", nil
	}
	for number := 1; ; number++ {
		candidate := copyName(name, number)
		if slices.Contains(reserved, candidate) {
			continue
		}
		if !slices.Contains(taken, candidate) {
			return candidate, db.Copy(ctx, original, candidate)
		}
		// A start that was killed, or whose file was refused, has made the copy already.
		earlier, err := snapshot.Collection(candidate)
		if err == nil && isCopy(ctx, earlier, original) {
			return candidate, nil
		}
	}
}

func copyName(name string, number int) string {
	stem := strings.ToValidUTF8(name[:min(len(name), maxStemBytes)], "")
	if number == 1 {
		return stem + "-edited"
	}
	return fmt.Sprint(stem, "-edited-", number)
}

// isCopy reports whether two collections have the same settings and features. It is false if either cannot be read.
func isCopy(ctx context.Context, candidate, original *features.Collection) bool {
	a, b := candidate.Info(), original.Info()
	sameText := a.Title == b.Title && a.Attribution == b.Attribution && a.PriorityProperty == b.PriorityProperty
	sameKinds := a.Index == b.Index && a.SimilarityIndex == b.SimilarityIndex
	sameIndexes := sameKinds && slices.Equal(a.IndexedProperties, b.IndexedProperties)
	sameSettings := sameText && sameIndexes && a.TimeProperty == b.TimeProperty && a.TimeFormat == b.TimeFormat
	if !sameSettings || a.Count != b.Count || a.Edited != b.Edited {
		return false
	}
	all, err := original.Query(ctx, features.Query{})
	if err != nil {
		return false
	}
	for want, err := range all.Records() {
		if err != nil || ctx.Err() != nil {
			return false
		}
		got, err := candidate.Get(want.ID())
		if err != nil || !bytes.Equal(got.AppendGeoJSON(nil), want.AppendGeoJSON(nil)) {
			return false
		}
	}
	return true
}
