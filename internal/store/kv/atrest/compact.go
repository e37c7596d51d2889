package atrest

import (
	"errors"
	"slices"

	"plat/internal/fault"
)

// worthRewriting is the share of a table, in percent, that must be obsolete.
const worthRewriting = 10

// Compact frees the space of values that newer ones in the tables have replaced or deleted, while reads
// go on. It rewrites one table at a time, and before each calls proceed, whose error ends it.
func (v *View) Compact(proceed func() error) error {
	if err := v.Tidy(); err != nil {
		return err
	}
	var shortage error
	for _, t := range slices.Clone(v.tables) {
		if err := proceed(); err != nil {
			return err
		}
		err := v.compactTable(t)
		if errors.Is(err, fault.ErrNoSpace) {
			shortage = err // A smaller one may fit.
		} else if err != nil {
			return err
		}
	}
	return shortage
}

func (v *View) compactTable(t *table) error {
	all, err := t.entries()
	if err != nil {
		return err
	}
	var kept []Entry
	for _, e := range all {
		newest, err := v.newestInTables(e.Key)
		if err != nil {
			return err
		}
		if newest.Version <= e.Version {
			kept = append(kept, e)
		}
	}
	if 100*sizeOf(kept) > (100-worthRewriting)*sizeOf(all) {
		return nil
	}
	return v.rewrite(t, kept)
}
