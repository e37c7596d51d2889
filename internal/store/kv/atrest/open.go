package atrest

import (
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"plat/internal/fault"
)

// Expectation is what is known, from elsewhere, of what a folder must hold.
type Expectation struct {
	// Acknowledged is a version that was durable once.
	Acknowledged uint64
	// GaplessAfter is the version after which none is missing between the tables and the logs. That holds
	// once each transaction sets a key, since merging then never drops the whole of the newest one.
	GaplessAfter uint64
	// Sound tests a value against the checksum that it has of its own.
	Sound func(key, value []byte) bool
}

func damaged(format string, args ...any) error { return fault.New(fault.ErrDamaged, format, args...) }

// listing is the numbers of a folder's tables and logs, in order.
type listing struct {
	tables, logs []uint64
}

func list(dir string) (listing, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return listing{}, err
	}
	var found listing
	for _, entry := range entries {
		digits, kind, _ := strings.Cut(entry.Name(), ".")
		id, err := strconv.ParseUint(digits, 10, 64)
		switch {
		case err != nil:
		case kind == "sst":
			found.tables = append(found.tables, id)
		case kind == "mem":
			found.logs = append(found.logs, id)
		}
	}
	slices.Sort(found.tables)
	slices.Sort(found.logs)
	return found, nil
}

// HasData reports whether the folder has any table or log.
func HasData(dir string) bool {
	found, _ := list(dir) // What cannot be listed fails later, with its own error.
	return len(found.tables)+len(found.logs) > 0
}

// Open reads a folder and changes nothing. It fails with [fault.ErrDamaged] if
// anything is missing: a table, records of the manifest, or transactions.
func Open(dir string, expected Expectation) (*View, error) {
	files, err := list(dir)
	if err != nil {
		return nil, err
	}
	v := &View{dir: dir, sound: expected.Sound}
	if err := v.open(files, expected); err != nil {
		v.Close()
		return nil, err
	}
	return v, nil
}

func (v *View) open(files listing, expected Expectation) (err error) {
	v.manifest, err = readManifest(v.dir)
	if err != nil {
		return err
	}
	if err := v.readLogs(files.logs); err != nil {
		return err
	}
	if err := v.openListed(files.tables); err != nil {
		return err
	}
	if err := v.checkUnlisted(files.tables, expected); err != nil {
		return err
	}
	return v.checkVersions(expected)
}

func (v *View) readLogs(ids []uint64) error {
	var all []Entry
	for _, id := range ids {
		content, err := readLogFile(v.dir, id)
		if err != nil {
			return err
		}
		l, entries := parseLog(id, content)
		if l.newest > 0 {
			v.logs = append(v.logs, l)
		}
		v.lastLog = id
		all = append(all, entries...)
	}
	v.addLogged(all)
	return nil
}

func (v *View) openListed(present []uint64) error {
	missing := func(id uint64) bool {
		_, found := slices.BinarySearch(present, id)
		return v.manifest.listed[id] && !found
	}
	// Badger lists a table that it has made from a log without first syncing the folder.
	for _, id := range slices.Backward(v.manifest.flushed) {
		if !missing(id) {
			break
		}
		v.unborn = append(v.unborn, id)
	}
	for _, id := range slices.Sorted(maps.Keys(v.manifest.listed)) {
		if !v.manifest.listed[id] || slices.Contains(v.unborn, id) {
			continue
		}
		if missing(id) {
			return missingTable(id)
		}
		t, err := openTable(v.dir, id)
		if isDamage(err) {
			return damaged("the table %s is damaged: %s", tableName(id), err.Error())
		}
		if err != nil {
			return err
		}
		v.tables = append(v.tables, t)
		v.version = max(v.version, t.version)
	}
	v.setTables(v.tables)
	logsFollowOn := len(v.logs) > 0 && v.logs[0].oldest <= v.version+1
	if len(v.unborn) > 0 && !logsFollowOn {
		return missingTable(v.unborn[0])
	}
	return nil
}

func missingTable(id uint64) error {
	return damaged("the table %s is missing, or else the MANIFEST that lists it is cut off or damaged", tableName(id))
}

// checkUnlisted sees that the tables which Badger would delete are what a crash
// leaves: the unfinished output of a merge or of a log that is still there, or the input of a
// finished merge. Badger uses ids again, so one that was listed once may also be a new table.
func (v *View) checkUnlisted(present []uint64, expected Expectation) error {
	// A merge's input is newer than the listed tables only if the merge dropped the whole of a transaction.
	// Where a log has a later one, checkVersions tells whether any is missing.
	newestInput := expected.GaplessAfter
	for _, l := range v.logs {
		newestInput = max(newestInput, l.newest)
	}
	for _, id := range present {
		listed, wasListed := v.manifest.listed[id]
		if listed {
			continue
		}
		t, err := openTable(v.dir, id)
		if isDamage(err) {
			continue
		}
		if err != nil {
			return err
		}
		t.close()
		logged := slices.ContainsFunc(v.logs, func(l log) bool { return l.oldest <= t.version && t.version <= l.newest })
		merged := wasListed && t.version <= newestInput
		if t.version > v.version && !logged && !merged {
			return damaged("the MANIFEST is missing, cut off or damaged: it does not list the table %s", t.name())
		}
	}
	return nil
}

func (v *View) checkVersions(expected Expectation) error {
	for _, l := range v.logs {
		if reached := max(v.version, expected.GaplessAfter); l.oldest > reached+1 {
			return damaged("the commits %d to %d, before those in %s, are missing", reached+1, l.oldest-1, logName(l.id))
		}
		v.version = max(v.version, l.newest)
	}
	if v.version < expected.Acknowledged {
		return damaged("%d commits were acknowledged and only %d are there, so a .mem file is missing, cut off or damaged",
			expected.Acknowledged, v.version)
	}
	return nil
}
