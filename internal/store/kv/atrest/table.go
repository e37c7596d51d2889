package atrest

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sort"

	"github.com/dgraph-io/badger/v4/fb"
	"github.com/dgraph-io/ristretto/v2/z"
)

// table is one mapped .sst file. It holds no file descriptor.
type table struct {
	id     uint64
	path   string
	data   []byte
	blocks []blockRef
	// last is its highest key, and version its newest.
	last    []byte
	version uint64
}

type blockRef struct {
	firstKey, data []byte
}

// errCutTable is for a table whose index cannot be trusted.
var errCutTable = errors.New("it is cut off, or its index is damaged")

func tableName(id uint64) string { return fmt.Sprintf("%06d.sst", id) }

// mapTable returns a table with no blocks yet.
func mapTable(dir string, id uint64) (*table, error) {
	t, err := mapTableFile(filepath.Join(dir, tableName(id)))
	if err != nil {
		return nil, err
	}
	t.id = id
	return t, nil
}

func mapTableFile(path string) (*table, error) {
	t := &table{path: path}
	file, err := os.Open(t.path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() == 0 {
		return t, nil
	}
	t.data, err = z.Mmap(file, false, info.Size())
	if err != nil {
		return nil, &os.PathError{Op: "mmap", Path: t.path, Err: err}
	}
	return t, nil
}

// openTable fails with errCutTable or errMalformed if the file is damaged.
func openTable(dir string, id uint64) (*table, error) {
	t, err := mapTable(dir, id)
	if err != nil {
		return nil, err
	}
	if err := t.readIndex(); err != nil {
		t.close()
		return nil, err
	}
	return t, nil
}

func isDamage(err error) bool { return errors.Is(err, errCutTable) || errors.Is(err, errMalformed) }

func (t *table) close() {
	if t.data != nil {
		_ = z.Munmap(t.data) // It fails only for memory that is not mapped.
	}
	t.data = nil
}

func (t *table) name() string { return tableName(t.id) }

func (t *table) first() []byte { return t.blocks[0].firstKey }

func (t *table) readIndex() error {
	content, checksum, ok := cutChecksum(t.data)
	if !ok {
		return errCutTable
	}
	blocks, encoded, ok := cutCounted(content, 1)
	if !ok || !matchesChecksum(encoded, checksum) {
		return errCutTable
	}
	index := fb.GetRootAsTableIndex(encoded, 0)
	t.version = index.MaxVersion()
	t.blocks = make([]blockRef, index.OffsetsLength())
	var place fb.BlockOffset
	for i := range t.blocks {
		index.Offsets(&place, i)
		end := int64(place.Offset()) + int64(place.Len())
		if end > int64(len(blocks)) {
			return errCutTable
		}
		key, _ := splitVersion(place.KeyBytes())
		t.blocks[i] = blockRef{firstKey: key, data: blocks[place.Offset():end]}
	}
	return t.findLast()
}

func (t *table) findLast() error {
	if len(t.blocks) == 0 {
		return errCutTable
	}
	b, err := parseBlock(t.blocks[len(t.blocks)-1].data)
	if err != nil {
		return err
	}
	e, err := b.entry(b.len()-1, nil)
	t.last = e.Key
	return err
}

// blockFor returns the block in which to start looking for a key: the last that starts before it.
func (t *table) blockFor(key []byte) int {
	after := sort.Search(len(t.blocks), func(i int) bool { return bytes.Compare(t.blocks[i].firstKey, key) >= 0 })
	return max(after-1, 0)
}

// verify tests each block's checksum, and calls excused on those that fail. That may be nil.
func (t *table) verify(excused func(*block) bool) error {
	for i, ref := range t.blocks {
		b, err := parseBlock(ref.data)
		if err == nil && (b.intact() || excused != nil && excused(&b)) {
			continue
		}
		return damaged("block %d of the table %s fails its checksum", i, t.name())
	}
	return nil
}
