package csv

import (
	"fmt"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
)

var shortRow = chunk.Kind{Name: "short-row", Message: "Rows with fewer cells than the header were filled with nulls."}

// rowParser makes the features of one batch.
type rowParser struct {
	*Stream
	batch      *chunk.Batch
	reader     *locate.Reader
	located    []string
	properties []byte
}

func (s *Stream) newRowParser(batch *chunk.Batch) *rowParser {
	reader := s.geometry.NewReader(batch)
	reader.SetSystem(s.system)
	return &rowParser{Stream: s, batch: batch, reader: reader}
}

// add adds a row to the batch, or rejects it. It trims the cells in place.
func (p *rowParser) add(cells []string) {
	for i := range cells {
		if mayBePadded(cells[i]) {
			cells[i] = trim(cells[i])
		}
	}
	// Between spaces an empty cell leaves no trace, so nothing tells which one a row lacks.
	if p.dialect == spaces && filled(cells) != filled(p.header.cells) {
		p.batch.Reject(fmt.Errorf("the row has %d cells between spaces and the header %d; "+
			"fill empty cells with NA, and quote those that hold a space", filled(cells), filled(p.header.cells)))
		return
	}
	if len(cells) > len(p.columns) {
		doubtful, err := p.checkSurplus(cells)
		if err != nil {
			p.batch.Reject(err)
			return
		}
		if doubtful {
			p.batch.Warn(surplusCells)
		}
	}
	if len(cells) < len(p.columns) {
		p.batch.Warn(shortRow)
		cells = append(cells, make([]string, len(p.columns)-len(cells))...)
	}
	if p.region.holdsOnlyIfShifted(cells) {
		p.batch.Warn(shiftedCoordinates)
	}
	p.located = p.located[:0]
	for _, column := range p.geometry.Columns {
		p.located = append(p.located, cells[column])
	}
	p.properties = p.appendProperties(p.properties[:0], cells)
	p.reader.Add(features.ID{}, p.located, p.properties)
}

func (s *Stream) appendProperties(dst []byte, cells []string) []byte {
	before := byte('{')
	for i := range s.columns {
		c := &s.columns[i]
		if c.label == nil {
			continue
		}
		dst = append(dst, before)
		dst = append(dst, c.label...)
		dst = c.appendValue(dst, cells[i])
		before = ','
	}
	if before == '{' {
		dst = append(dst, '{')
	}
	return append(dst, '}')
}

// isValid reports whether a row will become a feature. It is for the survey, before the columns have labels.
func (s *Stream) isValid(cells []string) bool {
	trial := chunk.Batch{Settings: &s.strict}
	s.newRowParser(&trial).add(cells)
	return trial.Err == nil
}
