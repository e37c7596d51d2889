package atrest

import (
	"fmt"
	"slices"
)

// Salvage is Open for a damaged folder. It takes whatever can be read, whether the manifest
// lists it or not, and reports each file of which it had to leave some. The view is only for reading.
func Salvage(dir string, report func(problem string)) (*View, error) {
	files, err := list(dir)
	if err != nil {
		return nil, err
	}
	v := &View{dir: dir}
	if err := v.salvage(files, report); err != nil {
		v.Close()
		return nil, err
	}
	return v, nil
}

func (v *View) salvage(files listing, report func(string)) (err error) {
	v.manifest, err = readManifest(v.dir)
	if err != nil {
		return err
	}
	// Badger uses ids again, so even a table that the manifest calls deleted may be a new one.
	for _, id := range files.tables {
		if err := v.salvageTable(id, report); err != nil {
			return err
		}
	}
	v.setTables(v.tables)
	for _, id := range files.logs {
		content, err := readLogFile(v.dir, id)
		if err != nil {
			return err
		}
		entries, skipped := salvageLog(content)
		if skipped > 0 {
			report(fmt.Sprintf("%d bytes of %s cannot be read", skipped, logName(id)))
		}
		v.addLogged(entries)
	}
	return nil
}

func (v *View) salvageTable(id uint64, report func(string)) error {
	t, err := mapTable(v.dir, id)
	if err != nil {
		return err
	}
	if t.readIndex() != nil {
		t.blocks = findBlocks(t.data)
		report(fmt.Sprintf("%s is cut off or has lost its index; %d of its blocks were found", t.name(), len(t.blocks)))
	}
	var kept []blockRef
	for i, ref := range t.blocks {
		b, err := parseBlock(ref.data)
		if err == nil && b.intact() {
			kept = append(kept, ref)
			continue
		}
		report(fmt.Sprintf("block %d of %s fails its checksum", i, t.name()))
		if err == nil {
			v.addLogged(readableEntries(&b))
		}
	}
	t.blocks = kept
	if t.findLast() != nil {
		t.close()
		return nil //nolint:nilerr // Nothing of the table is left, and that was reported.
	}
	v.tables = append(v.tables, t)
	return nil
}

// readableEntries copies the values of a damaged block, which have their own checksums. Deletions have none.
func readableEntries(b *block) []Entry {
	var entries []Entry
	for i := range b.len() {
		e, err := b.entry(i, nil)
		if err == nil && !e.Deleted {
			e.Value = slices.Clone(e.Value)
			entries = append(entries, e)
		}
	}
	return entries
}

// findBlocks finds a table's leading blocks without its index, by looking for the checksum that ends each.
func findBlocks(data []byte) []blockRef {
	var found []blockRef
	start := 0
	for end := 1; end <= len(data); end++ {
		b, err := parseBlock(data[start:end])
		if err != nil || len(b.checksum) == 0 || !b.intact() {
			continue
		}
		if first, err := b.entry(0, nil); err == nil {
			found = append(found, blockRef{firstKey: first.Key, data: data[start:end]})
		}
		start = end
	}
	return found
}

// salvageLog returns every sound record, and counts the bytes between them.
func salvageLog(content []byte) (entries []Entry, skipped int) {
	unread := 0
	for at := logHeaderBytes; at < len(content); {
		e, flags, size := parseRecord(content[at:])
		if size == 0 {
			unread++
			at++
			continue
		}
		if flags&endTransactionBit == 0 {
			entries = append(entries, e)
		}
		skipped += unread
		unread = 0
		at += size
	}
	return entries, skipped
}
