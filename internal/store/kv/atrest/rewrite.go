package atrest

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/dgraph-io/badger/v4/options"
	badgertable "github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"

	"plat/internal/store/disk"
)

const (
	// BlockBytes is the size of a table's blocks. A value that outgrows its block
	// takes the space of a builder's buffer several times over.
	BlockBytes = 128 << 10
	// rewriteName is a table's new content until it takes the table's place.
	rewriteName = "REWRITE"
)

func (v *View) removeTables(gone []*table) error {
	if len(gone) == 0 {
		return nil
	}
	var ids []uint64
	for _, t := range gone {
		ids = append(ids, t.id)
	}
	if err := v.manifest.unlist(ids); err != nil {
		return err
	}
	v.mu.Lock()
	v.setTables(slices.DeleteFunc(v.tables, func(t *table) bool { return !v.manifest.listed[t.id] }))
	v.mu.Unlock()
	for _, t := range gone {
		t.close()
		if err := os.Remove(t.path); err != nil {
			return err
		}
	}
	return nil
}

// entries returns all of a table's entries. Their values are good until it is closed.
func (t *table) entries() ([]Entry, error) {
	var all []Entry
	for c := newRunCursor(run{t}, nil); ; {
		e, ok, err := c.next()
		if err != nil || !ok {
			return all, err
		}
		e.Key = bytes.Clone(e.Key)
		all = append(all, e)
	}
}

func sizeOf(entries []Entry) int {
	size := 0
	for _, e := range entries {
		size += len(e.Key) + len(e.Value)
	}
	return size
}

// rewrite leaves a table with just those entries. It keeps its name, and so its place among the others.
func (v *View) rewrite(t *table, kept []Entry) error {
	if err := t.verify(v.damageIsInAValue); err != nil {
		return err
	}
	if len(kept) == 0 {
		return v.removeTables([]*table{t})
	}
	if err := disk.Room(v.dir, int64(sizeOf(kept))); err != nil {
		return err
	}
	staged := filepath.Join(v.dir, rewriteName)
	if err := disk.WriteTail(staged, 0, new(Stager).buildTable(kept)); err != nil {
		_ = os.Remove(staged)
		return err
	}
	if err := v.replace(t, staged); err != nil {
		return err
	}
	return disk.SyncFolder(v.dir)
}

func (s *Stager) buildTable(entries []Entry) []byte {
	builder := badgertable.NewTableBuilder(badgertable.Options{
		TableSize:          uint64(sizeOf(entries)/2 + BlockBytes), // The builder starts with twice this.
		BlockSize:          BlockBytes,
		BloomFalsePositive: 0.01,
		Compression:        options.None,
		AllocPool:          s.blocks,
	})
	defer builder.Close()
	for _, e := range entries {
		value := y.ValueStruct{Value: e.Value}
		if e.Deleted {
			value.Meta = deletedBit
		}
		builder.Add(y.KeyWithTs(e.Key, e.Version), value, 0)
	}
	built := builder.Done()
	s.table = slices.Grow(s.table[:0], built.Size)[:built.Size]
	built.Copy(s.table)
	return s.table
}

// replace moves a file to the table's name. If the table then cannot be read, the view is spoilt.
func (v *View) replace(t *table, staged string) error {
	if runtime.GOOS == "windows" {
		// It renames nothing over a mapped file, so reads must wait.
		v.mu.Lock()
		defer v.mu.Unlock()
		t.close()
		errRename := os.Rename(staged, t.path)
		fresh, err := openTable(v.dir, t.id)
		return errors.Join(errRename, v.swap(t, fresh, err))
	}
	if err := os.Rename(staged, t.path); err != nil {
		return err
	}
	fresh, err := openTable(v.dir, t.id)
	old := *t
	v.mu.Lock()
	err = v.swap(t, fresh, err)
	v.mu.Unlock()
	if err == nil {
		old.close() // This frees the file's blocks, which is slow.
	}
	return err
}

// swap is given the outcome of opening a table again. It needs the lock.
func (v *View) swap(t, fresh *table, err error) error {
	if err != nil {
		v.spoil("the table "+t.name()+" cannot be opened again", err)
		return v.spoilt
	}
	*t = *fresh
	v.setTables(v.tables)
	return nil
}
