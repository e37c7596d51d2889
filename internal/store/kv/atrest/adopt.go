package atrest

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/dgraph-io/badger/v4/pb"
	"github.com/dgraph-io/ristretto/v2/z"

	"plat/internal/store/disk"
)

// lastLevel is the bottom of Badger's tree, where merging would bring a table in the end.
const lastLevel = 6

// ErrNoPlace means that staged tables cannot join the last level as they are. Nothing has changed.
var ErrNoPlace = errors.New("the tables have no place in the last level")

// Staged is a durable table that is not yet part of a store.
type Staged struct {
	Path        string
	first, last []byte
}

// Stager writes tables one after another, in the same memory. The zero value is ready, and must be closed.
type Stager struct {
	blocks *z.AllocatorPool
	table  []byte
}

// Close frees the memory.
func (s *Stager) Close() {
	s.blocks.Release()
	*s = Stager{}
}

// Stage writes entries, which are in order and not none, to a file as a table.
func (s *Stager) Stage(path string, entries []Entry) (Staged, error) {
	if s.blocks == nil {
		s.blocks = z.NewAllocatorPool(1)
	}
	staged := Staged{Path: path, first: entries[0].Key, last: entries[len(entries)-1].Key}
	return staged, disk.WriteTail(path, 0, s.buildTable(entries))
}

// Read calls use with the table's entries, which are good only during the call.
func (s Staged) Read(use func([]Entry) error) error {
	t, err := mapTableFile(s.Path)
	if err != nil {
		return err
	}
	defer t.close()
	if err := t.readIndex(); err != nil {
		return err
	}
	entries, err := t.entries()
	if err != nil {
		return err
	}
	return use(entries)
}

// Adopt moves tables, which are in order and of that version, into the last level with one
// record of the manifest. Reads go on. After any error but [ErrNoPlace], the view is spoilt.
func (v *View) Adopt(staged []Staged, version uint64) error {
	if !v.hasPlace(staged[0].first, staged[len(staged)-1].last, version) {
		return ErrNoPlace
	}
	err := v.Tidy()
	var added []*table
	if err == nil {
		added, err = v.moveIn(staged)
	}
	if err == nil {
		err = v.manifest.record(creations(added))
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.setTables(append(v.tables, added...)) // Even after an error, so that Close unmaps them.
	if err != nil {
		v.spoil("tables could not be added", err)
	}
	return err
}

func (v *View) hasPlace(first, last []byte, version uint64) bool {
	// A table's version vouches for all before it, so a log that has such could be lost unnoticed.
	if v.manifest.end == 0 || len(v.logs) > 0 && v.logs[0].oldest <= version {
		return false
	}
	inTheWay := func(t *table) bool {
		return v.manifest.levels[t.id] == lastLevel && bytes.Compare(t.first(), last) <= 0 && bytes.Compare(t.last, first) >= 0
	}
	return !slices.ContainsFunc(v.tables, inTheWay)
}

// moveIn gives the files the names of new tables. Until they are listed, they are leftovers.
func (v *View) moveIn(staged []Staged) (added []*table, err error) {
	var id uint64
	for used := range v.manifest.listed {
		id = max(id, used)
	}
	for _, each := range staged {
		id++
		if err := os.Rename(each.Path, filepath.Join(v.dir, tableName(id))); err != nil {
			return added, err
		}
		t, err := openTable(v.dir, id)
		if err != nil {
			return added, err
		}
		added = append(added, t)
	}
	return added, disk.SyncFolder(v.dir)
}

func creations(tables []*table) []*pb.ManifestChange {
	var changes []*pb.ManifestChange
	for _, t := range tables {
		changes = append(changes, &pb.ManifestChange{Id: t.id, Op: pb.ManifestChange_CREATE, Level: lastLevel})
	}
	return changes
}
