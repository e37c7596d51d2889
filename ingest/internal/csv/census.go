package csv

import (
	"bytes"
	"io"

	"plat/ingest/internal/locate"
	"plat/internal/pipeline"
)

// census is what has been found in a stretch of rows.
type census struct {
	table *Stream
	// seen has each column's spellings. It leaves out the last row, which may prove to be a total.
	seen  []spelling
	last  row
	parts []part
	// offset and line tell where the stretch ends.
	offset int64
	line   int
}

func (s *Stream) newCensus() *census {
	return &census{table: s, seen: make([]spelling, len(s.columns))}
}

func (s *Stream) censusBounds() bounds {
	if s.validOnly {
		return wholeRows
	}
	return surveyedRows
}

// takeCensus reads all the rows from a place on.
//
// Where a row starts depends on all the quotes before it, but nearly every line is a row. So blocks of
// lines are read on every core, and from the first that is not whole, sound rows, one lexer reads the rest.
func (s *Stream) takeCensus(offset int64, line int) (*census, error) {
	all := s.newCensus()
	all.offset = offset
	all.line = line
	whole, err := s.addBlocks(all)
	if whole || err != nil {
		return all, err
	}
	text, err := s.textFrom(all.offset)
	if err != nil {
		return nil, err
	}
	rows := newLexer(text, s.dialect, s.censusBounds())
	rows.filled = all.offset
	rows.line = all.line
	return all, all.addRows(rows)
}

// addBlocks extends a census, and reports whether that has reached the end of the text.
func (s *Stream) addBlocks(all *census) (whole bool, err error) {
	text, err := s.textFrom(all.offset)
	if err != nil {
		return false, err
	}
	blocks := func(yield func(string, error) bool) { cutBlocks(text, yield) }
	for next, err := range pipeline.Map(blocks, s.censusOfBlock) {
		if next == nil {
			return false, err
		}
		all.join(next)
	}
	return true, nil
}

// cutBlocks yields text in windows that end with a line. An empty one stands for a longer line, and is the last.
func cutBlocks(text io.Reader, yield func(string, error) bool) {
	buffer := make([]byte, windowBytes)
	for held := 0; ; {
		n, err := text.Read(buffer[held:])
		held += n
		switch {
		case err == io.EOF && held == 0:
			return
		case err == io.EOF:
			yield(string(buffer[:held]), nil)
			return
		case err != nil:
			yield("", err)
			return
		case held < len(buffer):
			continue
		}
		end := bytes.LastIndexByte(buffer, '\n') + 1
		if !yield(string(buffer[:end]), nil) || end == 0 {
			return
		}
		held = copy(buffer, buffer[end:])
	}
}

// censusOfBlock returns nil unless the block is whole, sound rows. Its offsets and lines count from the block's start.
func (s *Stream) censusOfBlock(block string) (*census, error) {
	found := s.newCensus()
	err := found.addRows(lexerOf(block, s.dialect, s.censusBounds()))
	if block == "" || err != nil {
		return nil, nil //nolint:nilerr,nilnil // The lexer of the rest tells whether it is an error, and on which line.
	}
	return found, nil
}

// join adds the census of the block that follows.
func (c *census) join(next *census) {
	if next.last.cells != nil {
		c.note(c.last.cells)
		c.last = next.last
		c.last.line += c.line
	}
	for i, seen := range next.seen {
		if c.seen[i]&text == 0 {
			c.seen[i] |= seen
		}
	}
	for _, p := range next.parts {
		p.line += c.line
		c.addPart(p)
	}
	c.offset += next.offset
	c.line += next.line
}

// addPart makes one part of it and the one before, if they are light enough.
func (c *census) addPart(p part) {
	if len(c.parts) == 0 || c.parts[len(c.parts)-1].weight+p.weight > jobBytes {
		c.parts = append(c.parts, p)
		return
	}
	last := &c.parts[len(c.parts)-1]
	last.rows += p.rows
	last.bytes += p.bytes
	last.weight += p.weight
}

// addRows reads to the end of the text, and divides that into parts.
func (c *census) addRows(rows *lexer) error {
	for {
		p := part{line: rows.line}
		for p.weight < jobBytes {
			r, err := rows.read()
			if err == io.EOF {
				break
			}
			if err != nil {
				return err
			}
			p.weight += r.size + 16*max(len(c.seen), len(r.cells))
			if r.isBlank() || c.table.repeatsHeader(r.cells) {
				continue
			}
			if len(r.cells) < len(c.seen) || rows.line > r.line {
				if err := c.table.checkQuotes(r); err != nil {
					return err
				}
			}
			p.rows++
			c.note(c.last.cells)
			c.last.line = r.line
			c.last.cells = rows.exchangeCells(c.last.cells)
		}
		p.bytes = rows.offset() - c.offset
		if p.bytes == 0 {
			return nil
		}
		c.parts = append(c.parts, p)
		c.offset = rows.offset()
		c.line = rows.line
	}
}

// note adds the spellings of a row. Few rows bring a new one, so only those need their validity checked.
func (c *census) note(cells []string) {
	geometry := c.table.geometry
	unchecked := c.table.validOnly
	for i, cell := range cells[:min(len(cells), len(c.seen))] {
		if c.seen[i]&text != 0 || i == geometry.Consumed {
			continue
		}
		cell = trim(cell)
		if cell == "" {
			continue
		}
		found := spell(cell)
		if found&text != 0 && (i == geometry.X || i == geometry.Y) && locate.IsMissing(cell) {
			found = missing
		}
		if unchecked && found&^c.seen[i] != 0 {
			if !c.table.isValid(cells) {
				return
			}
			unchecked = false
		}
		c.seen[i] |= found
	}
}
