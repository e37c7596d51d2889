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
	// indexEntry is a record's offset and length in the .shx.
	indexEntry = 8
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
	badLength = chunk.Kind{
		Name:    "bad-length",
		Message: "The .shp is shorter than its header says, but no record is missing.",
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
func findRecords(layer Layer, warnings *chunk.Warnings) ([]extent, error) {
	shp := layer.SHP
	header, err := shp.Bytes(0, fileHeader)
	if err != nil {
		return nil, err
	}
	claimed, ok := claimedSize(header)
	if !ok {
		return nil, fault.Invalid("%s is not a shapefile: it lacks the 100-byte header", shp.Name)
	}
	expected, err := expectedRecords(layer)
	if err != nil {
		return nil, err
	}
	if layer.SHX == nil {
		warnings.Add(noIndex, nil)
	} else {
		records, indexErr := indexedRecords(layer, expected)
		if indexErr == nil {
			return records, nil
		}
		warnings.Add(badIndex, chunk.Text(indexErr.Error()))
	}
	records, end, err := walkRecords(shp, claimed)
	if err != nil || end >= claimed {
		return records, err
	}
	if end < shp.Size() || !isWhole(len(records), expected, end, claimed) {
		return nil, cutOff(shp, len(records), expected, claimed)
	}
	warnings.Add(badLength, chunk.Text(fmt.Sprintf("%d of %d bytes", end, claimed)))
	return records, nil
}

// expectedRecords counts the rows of the .dbf, or else the entries of the .shx. It returns -1 if neither tells.
func expectedRecords(layer Layer) (int, error) {
	if layer.DBF != nil && layer.DBF.Size() >= tableHeader {
		header, err := layer.DBF.Bytes(0, tableHeader)
		if err != nil {
			return 0, err
		}
		return int(le.Uint32(header[4:])), nil
	}
	if layer.SHX != nil && layer.SHX.Size() >= fileHeader {
		return int(layer.SHX.Size()-fileHeader) / indexEntry, nil
	}
	return -1, nil
}

// isWhole tells a .shp whose header overstates its size from one that was cut off between two records.
// With no count to go by, it knows two slips of writers: bytes for words, and the header counted twice.
func isWhole(records, expected int, size, claimed int64) bool {
	if expected >= 0 {
		return records == expected
	}
	return claimed == 2*size || claimed == size+fileHeader
}

func cutOff(shp *spool.File, records, expected int, claimed int64) error {
	remedy := ""
	if expected < 0 {
		remedy = "; if only its header is wrong, send its .shx and .dbf with it"
	}
	return fault.Invalid("%s is cut off after record %d: it has %d of %d bytes%s",
		shp.Name, records, shp.Size(), claimed, remedy)
}

func indexedRecords(layer Layer, expected int) ([]extent, error) {
	shp := layer.SHP
	// Each record takes more room in the .shp than in the .shx.
	data, err := layer.SHX.Bytes(0, min(layer.SHX.Size(), shp.Size()+1<<20))
	if err != nil {
		return nil, err
	}
	claimed, ok := claimedSize(data)
	if !ok {
		return nil, errors.New("it lacks its header")
	}
	// Some writers give the .shx the header of the .shp, length and all.
	matchesTable := layer.DBF != nil && len(data) == fileHeader+indexEntry*expected
	if claimed > int64(len(data)) && !matchesTable {
		return nil, errors.New("it is cut off")
	}
	if claimed > fileHeader && claimed < int64(len(data)) {
		data = data[:claimed]
	}
	records := make([]extent, (len(data)-fileHeader)/indexEntry)
	var total int64
	for i := range records {
		entry := data[fileHeader+indexEntry*i:]
		r := extent{offset: byteCount(entry) + recordHeader, size: byteCount(entry[4:])}
		// Some writers count the record's header in its length, or M values that they leave out.
		if len(entry) >= 2*indexEntry {
			if next := byteCount(entry[indexEntry:]); next > r.offset && next < r.end() {
				r.size = next - r.offset
			}
		}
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

// walkRecords follows the records' own lengths, and returns where the last one ends.
func walkRecords(shp *spool.File, claimed int64) (records []extent, end int64, err error) {
	view := window{file: shp}
	at := int64(fileHeader)
	for at+recordHeader <= shp.Size() {
		header, err := view.read(extent{offset: at, size: recordHeader})
		if err != nil {
			return nil, 0, err
		}
		r := extent{offset: at + recordHeader, size: byteCount(header[4:])}
		r.size, err = trueSize(&view, r, be.Uint32(header))
		if err != nil {
			return nil, 0, err
		}
		fits := r.size >= 4 && r.end() <= shp.Size()
		if !fits && at == claimed {
			break // Padding after the last record.
		}
		if !fits {
			return nil, 0, fault.Invalid("record %d, at byte %d of %s, claims %d bytes and %d are left; "+
				"the file is cut off or damaged",
				len(records)+1, at, shp.Name, r.size, shp.Size()-r.offset)
		}
		records = append(records, r)
		at = r.end()
	}
	return records, at, nil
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
