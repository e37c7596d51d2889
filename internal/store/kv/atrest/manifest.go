package atrest

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/pb"
	"google.golang.org/protobuf/proto"

	"plat/internal/store/disk"
	"plat/internal/store/format"
)

// The manifest lists the tables. After its header, each record is a size (4), a CRC-32C (4), and a set of changes.
const (
	manifestHeader      = "Bdgr\x00\x00\x00\x08"
	manifestRecordStart = 8
)

// manifest is the records up to the first that is not sound. Whether any were lost, only the other files can tell.
type manifest struct {
	path string
	// listed says, of each table that was ever listed, whether it still is.
	listed map[uint64]bool
	levels map[uint64]uint32
	// flushed has the tables that were made from a log, oldest first.
	flushed []uint64
	// end is where the sound records end, or 0 if not even the header is there.
	end int64
}

func readManifest(dir string) (*manifest, error) {
	m := &manifest{path: filepath.Join(dir, badger.ManifestFilename), listed: map[uint64]bool{}, levels: map[uint64]uint32{}}
	content, err := os.ReadFile(m.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	rest, hasHeader := bytes.CutPrefix(content, []byte(manifestHeader))
	if !hasHeader {
		return m, nil
	}
	for {
		m.end = int64(len(content) - len(rest))
		changes, size := parseManifestRecord(rest)
		if size == 0 {
			return m, nil
		}
		m.apply(changes)
		rest = rest[size:]
	}
}

// parseManifestRecord returns a size of 0 unless data starts with a sound record.
func parseManifestRecord(data []byte) (changes []*pb.ManifestChange, size int) {
	if len(data) < manifestRecordStart || int64(be.Uint32(data)) > int64(len(data)-manifestRecordStart) {
		return nil, 0
	}
	payload := data[manifestRecordStart:][:be.Uint32(data)]
	var set pb.ManifestChangeSet
	if format.Sum(nil, payload) != be.Uint32(data[4:]) || proto.Unmarshal(payload, &set) != nil {
		return nil, 0
	}
	return set.Changes, manifestRecordStart + len(payload)
}

func (m *manifest) apply(changes []*pb.ManifestChange) {
	for _, change := range changes {
		created := change.Op == pb.ManifestChange_CREATE
		m.listed[change.Id] = created
		if created {
			m.levels[change.Id] = change.Level
		}
		// A merge also deletes.
		if created && change.Level == 0 && len(changes) == 1 {
			m.flushed = append(m.flushed, change.Id)
		}
	}
}

// unlist records that the tables are gone.
func (m *manifest) unlist(ids []uint64) error {
	var changes []*pb.ManifestChange
	for _, id := range ids {
		changes = append(changes, &pb.ManifestChange{Id: id, Op: pb.ManifestChange_DELETE})
	}
	return m.record(changes)
}

// record makes any changes durable, and cuts off what follows the sound records.
func (m *manifest) record(changes []*pb.ManifestChange) error {
	payload, err := proto.Marshal(&pb.ManifestChangeSet{Changes: changes})
	if err != nil {
		return err
	}
	var record []byte
	if len(changes) > 0 {
		record = be.AppendUint32(record, uint32(len(payload)))
		record = be.AppendUint32(record, format.Sum(nil, payload))
		record = append(record, payload...)
	}
	if err := disk.WriteTail(m.path, m.end, record); err != nil {
		return err
	}
	m.end += int64(len(record))
	m.apply(changes)
	return nil
}

// Outdated reports whether the manifest has more than the view has read of it.
func (v *View) Outdated() bool {
	info, err := os.Stat(v.manifest.path)
	return err != nil || info.Size() != v.manifest.end
}
