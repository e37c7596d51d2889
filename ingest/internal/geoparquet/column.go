package geoparquet

import (
	"math/bits"

	"github.com/parquet-go/parquet-go/format"

	"plat/internal/fault"
)

// column reads one leaf of the schema, a row at a time.
type column struct {
	leaf      *node
	textBytes int
	pages     pages
	// inChunk counts the cells that the chunk has after the present page, and inPage those that this has left.
	inChunk, inPage int64
	page, wordsPage *page
	words           *dictionary

	repetitions, definitions hybrid
	values                   values
	// repetition is the next cell's level, if peeked is set.
	repetition uint64
	peeked     bool
}

// start turns to the column's chunk in another row group.
func (c *column) start(layout chunkLayout) error {
	c.release()
	chunk := pages{source: c.pages.source, codec: layout.Codec, at: layout.start(), end: layout.start() + layout.Size}
	*c = column{leaf: c.leaf, textBytes: c.textBytes, pages: chunk, inChunk: layout.Values}
	return checkCodec(layout.Codec)
}

func (c *column) release() {
	c.pages.release(c.page)
	c.pages.release(c.wordsPage)
	for _, p := range c.pages.queue {
		c.pages.ahead -= p.size()
		c.pages.free(p)
	}
}

func (c *column) isSpent() bool { return c.inPage == 0 && c.inChunk <= 0 }

// readRow adds the column's cells of the next row. It fails if they take the packet past a limit.
func (c *column) readRow(into *packet, limit int) error {
	for first := true; ; first = false {
		if c.inPage == 0 {
			if !first && c.inChunk <= 0 {
				return nil
			}
			if err := c.turnPage(); err != nil {
				return err
			}
		}
		ok := true
		if c.leaf.repetition > 0 && !c.peeked {
			c.repetition, ok = c.repetitions.next()
		}
		c.peeked = ok && !first && c.repetition == 0
		if c.peeked {
			return nil
		}
		if !ok || c.repetition > uint64(c.leaf.repetition) || first && c.repetition > 0 || !c.readCell(into) {
			return c.damaged("does not have the values that its header counts")
		}
		if into.size() > limit {
			return errFull
		}
		if c.leaf.repetition == 0 {
			return nil
		}
	}
}

func (c *column) readCell(into *packet) (ok bool) {
	c.inPage--
	next := cell{repetition: uint8(c.repetition)}
	if c.leaf.definition > 0 {
		level, ok := c.definitions.next()
		if !ok || level > uint64(c.leaf.definition) {
			return false
		}
		next.definition = uint8(level)
	}
	if next.definition == c.leaf.definition {
		var data []byte
		next.bits, data, ok = c.values.next()
		if !ok {
			return false
		}
		if len(data) > 0 {
			next.bits = uint64(len(into.content))
			next.size = uint32(len(data))
			into.content = append(into.content, data...)
		}
	}
	into.cells = append(into.cells, next)
	into.textBytes += c.textBytes
	return true
}

// turnPage goes on to the next page that has any cells.
func (c *column) turnPage() error {
	for c.inPage == 0 {
		c.pages.release(c.page)
		c.page = nil
		p, err := c.pages.next()
		if err != nil {
			return err
		}
		if p == nil {
			return damaged("the column %.100q has fewer rows than its row group", c.leaf.path())
		}
		c.page = p
		switch p.Type {
		case format.DictionaryPage:
			err = c.openDictionary()
		case format.DataPage:
			err = c.openFirstVersion(&p.DataPageHeader.V, p.data)
		case format.DataPageV2:
			err = c.openSecondVersion(&p.DataPageHeaderV2.V, p.data)
		default:
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *column) openDictionary() error {
	words, ok := newDictionary(c.leaf, c.page.data, int(c.page.DictionaryPageHeader.V.NumValues))
	if !ok || c.words != nil {
		return c.damaged("is not a valid dictionary")
	}
	c.words = words
	c.wordsPage = c.page
	c.page = nil
	return nil
}

func (c *column) openFirstVersion(header *format.DataPageHeader, data []byte) error {
	encodings := [2]format.Encoding{header.RepetitionLevelEncoding, header.DefinitionLevelEncoding}
	var levels [2][]byte
	for i, highest := range [2]uint8{c.leaf.repetition, c.leaf.definition} {
		if highest == 0 {
			continue
		}
		if encodings[i] != format.RLE {
			return c.unknownEncoding(encodings[i])
		}
		var ok bool
		levels[i], data, ok = cutSized(data)
		if !ok {
			return c.damaged("is too short for its levels")
		}
	}
	return c.openValues(header.NumValues, header.Encoding, levels, data)
}

func (c *column) openSecondVersion(header *format.DataPageHeaderV2, data []byte) error {
	var levels [2][]byte
	for i, size := range [2]int32{header.RepetitionLevelsByteLength, header.DefinitionLevelsByteLength} {
		if size < 0 || int(size) > len(data) {
			return c.damaged("is too short for its levels")
		}
		levels[i] = data[:size]
		data = data[size:]
	}
	return c.openValues(header.NumValues, header.Encoding, levels, data)
}

// openValues takes the levels of repetition, and then those of definition.
func (c *column) openValues(count int32, encoding format.Encoding, levels [2][]byte, data []byte) error {
	if count < 0 || int64(count) > c.inChunk {
		return c.damaged("claims more values than its column has")
	}
	if encoding > format.ByteStreamSplit {
		return c.unknownEncoding(encoding)
	}
	decoder, ok := newValues(c.leaf, encoding, data, c.words)
	if !ok {
		return c.damaged("is not in the encoding that it names")
	}
	c.values = decoder
	c.inPage = int64(count)
	c.inChunk -= c.inPage
	c.repetitions = hybrid{data: levels[0], width: uint64(bits.Len8(c.leaf.repetition))}
	c.definitions = hybrid{data: levels[1], width: uint64(bits.Len8(c.leaf.definition))}
	return nil
}

func (c *column) damaged(how string) error {
	return damaged("the page of column %.100q at byte %d %s", c.leaf.path(), c.page.offset, how)
}

func (c *column) unknownEncoding(encoding format.Encoding) error {
	return fault.Invalid("the Parquet column %.100q uses the encoding %d, which Plat does not read; "+
		"save the file again with the default settings", c.leaf.path(), int32(encoding))
}
