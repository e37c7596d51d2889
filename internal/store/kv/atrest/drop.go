package atrest

import (
	"bytes"
	"errors"
	"slices"

	"plat/internal/fault"
)

// Prefixes matches the keys that start with any of them.
type Prefixes [][]byte

// Match reports whether the key has one of the prefixes.
func (all Prefixes) Match(key []byte) bool {
	return slices.ContainsFunc(all, func(prefix []byte) bool { return bytes.HasPrefix(key, prefix) })
}

// cover reports whether one prefix spans the whole table.
func (all Prefixes) cover(t *table) bool {
	return slices.ContainsFunc(all, func(prefix []byte) bool {
		return bytes.HasPrefix(t.first(), prefix) && bytes.HasPrefix(t.last, prefix)
	})
}

// reach reports whether any prefix lies within the table's range.
func (all Prefixes) reach(t *table) bool {
	return slices.ContainsFunc(all, func(prefix []byte) bool {
		startsBefore := bytes.Compare(t.first(), prefix) < 0 || bytes.HasPrefix(t.first(), prefix)
		return startsBefore && bytes.Compare(t.last, prefix) >= 0
	})
}

// Drop takes the keys with the prefixes out of the tables, while reads go on. It first deletes the
// tables that have no others, and then rewrites the rest one by one, so it needs room for one table
// at most. If some do not fit, it does what it can and fails with [fault.ErrNoSpace].
func (v *View) Drop(prefixes Prefixes) error {
	if err := v.Tidy(); err != nil {
		return err
	}
	var newest uint64
	for _, t := range v.tables {
		newest = max(newest, t.version)
	}
	// Open takes the newest version in the tables for the point at which the logs must follow on.
	var whole, mixed []*table
	for _, t := range v.tables {
		switch {
		case prefixes.cover(t) && t.version < newest:
			whole = append(whole, t)
		case prefixes.reach(t):
			mixed = append(mixed, t)
		}
	}
	if err := v.removeTables(whole); err != nil {
		return err
	}
	// Each table that is rewritten makes room for others.
	for {
		var unfit []*table
		var shortage error
		for _, t := range mixed {
			err := v.dropFrom(t, prefixes, t.version == newest)
			if errors.Is(err, fault.ErrNoSpace) {
				unfit = append(unfit, t)
				shortage = err
			} else if err != nil {
				return err
			}
		}
		if len(unfit) == 0 || len(unfit) == len(mixed) {
			return shortage
		}
		mixed = unfit
	}
}

// dropFrom rewrites a table without the prefixes. With keepVersion, an entry
// of the table's newest version stays, if need be as a deletion.
func (v *View) dropFrom(t *table, prefixes Prefixes, keepVersion bool) error {
	all, err := t.entries()
	if err != nil {
		return err
	}
	isNewest := func(e Entry) bool { return e.Version == t.version }
	kept := slices.DeleteFunc(slices.Clone(all), func(e Entry) bool { return prefixes.Match(e.Key) })
	if len(kept) == len(all) {
		return nil
	}
	if i := slices.IndexFunc(all, isNewest); keepVersion && i >= 0 && !slices.ContainsFunc(kept, isNewest) {
		kept = append(kept, Entry{Key: all[i].Key, Version: t.version, Deleted: true})
		slices.SortFunc(kept, compareEntries)
	}
	return v.rewrite(t, kept)
}
