package shapefile

import (
	"errors"
	"fmt"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

const (
	fileCode   = 9994
	fileHeader = 100
	// recordHeader is a record's number, which writers get wrong and nothing needs, and its length.
	recordHeader = 8
)

var (
	noIndex = chunk.Kind{
		Name:    "no-shx",
		Message: "There is no .shx file, so the shapes were read in the order they lie in the .shp.",
	}
	badIndex = chunk.Kind{
		Name:    "bad-shx",
		Message: "The .shx file does not fit the .shp, so the shapes were read in the order they lie in the .shp.",
	}
)

// extent is where a record's content lies in the .shp.
type extent struct {
	offset, size int64
}

func (e extent) end() int64 { return e.offset + e.size }

// byteCount reads a length or an offset, which the format gives in 16-bit words.
func byteCount(data []byte) int64 { return 2 * int64(be.Uint32(data)) }

// claimedSize reads the header that a .shp and a .shx have in common.
func claimedSize(data []byte) (size int64, ok bool) {
	if len(data) < fileHeader || be.Uint32(data) != fileCode {
		return 0, false
	}
	return byteCount(data[24:]), true
}

// findRecords lists the records. The .shx is the authority: an editor that
// rewrites a shape appends it to the .shp and leaves the old one behind.
func findRecords(shp, shx *spool.File, warnings *chunk.Warnings) ([]extent, error) {
	header, err := shp.Bytes(0, fileHeader)
	if err != nil {
		return nil, err
	}
	claimed, ok := claimedSize(header)
	if !ok {
		return nil, fault.Invalid("%s is not a shapefile: it lacks the 100-byte header", shp.Name)
	}
	if shx == nil {
		warnings.Add(noIndex, nil)
		return walkRecords(shp, claimed)
	}
	records, indexErr := indexedRecords(shp, shx)
	if indexErr == nil {
		return records, nil
	}
	warnings.Add(badIndex, chunk.Text(indexErr.Error()))
	return walkRecords(shp, claimed)
}

func indexedRecords(shp, shx *spool.File) ([]extent, error) {
	// Each record takes more room in the .shp than in the .shx.
	data, err := shx.Bytes(0, min(shx.Size(), shp.Size()+1<<20))
	if err != nil {
		return nil, err
	}
	claimed, ok := claimedSize(data)
	if !ok {
		return nil, errors.New("it lacks its header")
	}
	if claimed > int64(len(data)) {
		return nil, errors.New("it is cut off")
	}
	if claimed > fileHeader {
		data = data[:claimed]
	}
	records := make([]extent, (len(data)-fileHeader)/8)
	var total int64
	for i := range records {
		entry := data[fileHeader+8*i:]
		r := extent{offset: byteCount(entry) + recordHeader, size: byteCount(entry[4:])}
		// Some writers count the record's header in its length.
		if r.size > recordHeader && r.end() == shp.Size()+recordHeader {
			r.size -= recordHeader
		}
		total += r.size
		outside := r.offset < fileHeader || r.end() > shp.Size() || total > 2*shp.Size()
		if r.size > 0 && outside {
			return nil, fmt.Errorf("record %d lies outside the .shp", i+1)
		}
		records[i] = r
	}
	return records, nil
}

func walkRecords(shp *spool.File, claimed int64) ([]extent, error) {
	var records []extent
	view := window{file: shp}
	at := int64(fileHeader)
	for at+recordHeader <= shp.Size() {
		header, err := view.read(extent{offset: at, size: recordHeader})
		if err != nil {
			return nil, err
		}
		r := extent{offset: at + recordHeader, size: byteCount(header[4:])}
		fits := r.size >= 4 && r.end() <= shp.Size()
		if !fits && at == claimed {
			break // Padding after the last record.
		}
		if !fits {
			return nil, fault.Invalid("record %d, at byte %d of %s, claims %d bytes and %d are left; "+
				"the file is cut off or damaged",
				len(records)+1, at, shp.Name, r.size, shp.Size()-r.offset)
		}
		records = append(records, r)
		at = r.end()
	}
	if at < claimed {
		return nil, fault.Invalid("%s is cut off after record %d: it has %d of %d bytes",
			shp.Name, len(records), shp.Size(), claimed)
	}
	return records, nil
}

// window reads a file in large pieces on behalf of small reads that are mostly in order.
type window struct {
	file  *spool.File
	start int64
	data  []byte
}

func (w *window) read(e extent) (_ []byte, err error) {
	if e.size == 0 {
		return nil, nil
	}
	if e.offset < w.start || e.end() > w.start+int64(len(w.data)) {
		w.start = e.offset
		w.data, err = w.file.Bytes(e.offset, max(e.size, 64<<10))
		if err != nil {
			return nil, err
		}
	}
	return w.data[e.offset-w.start:][:e.size], nil
}
