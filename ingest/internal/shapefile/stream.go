// Package shapefile reads and writes Esri shapefiles: the shapes in .shp, their
// offsets in .shx and their attributes in .dbf.
package shapefile

import (
	"encoding/binary"
	"fmt"
	"io"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
)

const (
	jobBytes   = 512 << 10
	jobRecords = 4096
)

var (
	le, be = binary.LittleEndian, binary.BigEndian

	noTable      = chunk.Kind{Name: "no-dbf", Message: "There is no .dbf file, so the features have no properties."}
	countsDiffer = chunk.Kind{
		Name: "counts-differ",
		Message: "The .shp and the .dbf have different numbers of records. " +
			"They were paired in order, and the rest kept with null geometry or properties.",
	}
	deletedRow = chunk.Kind{Name: "deleted-row", Message: "Records marked as deleted in the .dbf were left out."}
)

// Layer is the files of one shapefile. All but SHP may be nil.
type Layer struct {
	SHP, SHX, DBF *spool.File
	// Encoding is the user's choice, and CodePage the content of a .cpg file. Either may be empty.
	Encoding, CodePage string
	// CRS is what the .prj file says, or nil.
	CRS *crs.System
}

// Stream cuts a layer into jobs.
type Stream struct {
	shp     *spool.File
	crs     *crs.System
	records []extent
	table   *table
	next    int
	total   int
}

// NewStream reads the layer's headers.
func NewStream(layer Layer, warnings *chunk.Warnings) (*Stream, error) {
	records, err := findRecords(layer, warnings)
	if err != nil {
		return nil, err
	}
	s := &Stream{shp: layer.SHP, crs: layer.CRS, records: records, total: len(records)}
	if layer.DBF == nil {
		warnings.Add(noTable, nil)
		return s, nil
	}
	s.table, err = openTable(layer, warnings)
	if err != nil {
		return nil, err
	}
	if s.table.rows != len(records) {
		warnings.Add(countsDiffer, chunk.Text(fmt.Sprintf("%d shapes, %d rows", len(records), s.table.rows)))
		s.total = max(s.total, s.table.rows)
	}
	return s, nil
}

// Next returns the next records.
func (s *Stream) Next() (chunk.Job, error) {
	from := s.next
	if from == s.total {
		return chunk.Job{}, io.EOF
	}
	var size int64
	for ; s.next < s.total && s.next-from < jobRecords && size < jobBytes; s.next++ {
		if s.next < len(s.records) {
			size += s.records[s.next].size
		}
		if s.table != nil {
			size += int64(s.table.rowSize + 16*len(s.table.fields)) // Each value also gets a name.
		}
	}
	to := s.next
	return chunk.Job{Features: to - from, Parse: func(batch *chunk.Batch) {
		if err := s.parse(from, to, batch); err != nil {
			batch.Err = err
		}
	}}, nil
}

func (s *Stream) parse(from, to int, batch *chunk.Batch) error {
	rows, err := s.table.readRows(from, to)
	if err != nil {
		return err
	}
	shapes := window{file: s.shp}
	shapesParser := shapeParser{batch: batch}
	rowsParser := s.table.newParser(batch)
	batch.Declared = s.crs
	var g geo.Geometry
	for n := from; n < to && batch.Err == nil; n++ {
		batch.Place = chunk.Place{Unit: "record", Number: n + 1, Offset: -1}
		var row []byte
		if len(rows) > 0 {
			row, rows = rows[:s.table.rowSize], rows[s.table.rowSize:]
			if row[0] == '*' {
				batch.Warn(deletedRow)
				continue
			}
		}
		g.Reset(geo.KindNone)
		if n < len(s.records) {
			if s.records[n].size > chunk.MaxFeatureBytes {
				batch.Reject(fault.New(fault.ErrTooLarge, "the shape is longer than %d MB; split it into several features",
					chunk.MaxFeatureBytes>>20))
				continue
			}
			content, err := shapes.read(s.records[n])
			if err != nil {
				return err
			}
			if err := shapesParser.parse(content, &g); err != nil {
				batch.Reject(fault.Invalid("%w (at byte %d of %s)", err, s.records[n].offset, s.shp.Name))
				continue
			}
		}
		batch.Add(features.ID{}, &g, rowsParser.properties(row))
	}
	return nil
}
