package encode

import (
	"context"
	"iter"
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// One core encodes exportBatch features at a time, or fewer if their text would pass exportBytes.
const (
	exportBatch = 128
	exportBytes = 1 << 20
)

// fileFormat is the layout of an exported file.
type fileFormat struct {
	extension, contentType string
	start, separator, end  string
	appendItem             func(dst []byte, item *page.Item, p pauser) ([]byte, error)
	// padding is what each feature takes for the properties that it may lack.
	padding int
}

func newFileFormat(name string, properties []string) fileFormat {
	switch name {
	case "csv":
		table := newCSVTable(properties)
		return fileFormat{
			extension:   "csv",
			contentType: CSVType,
			start:       string(table.appendHeader(nil)),
			appendItem:  table.appendRow,
			padding:     len(table.names),
		}
	case "ndjson":
		return fileFormat{
			extension:   "ndjson",
			contentType: "application/x-ndjson",
			appendItem:  appendLine,
		}
	}
	return fileFormat{
		extension:   "geojson",
		contentType: GeoJSONType,
		start:       collectionStart + "\n",
		separator:   ",\n",
		end:         "\n]}\n",
		appendItem:  appendFeature,
	}
}

func appendLine(dst []byte, item *page.Item, p pauser) ([]byte, error) {
	dst, err := appendFeature(dst, item, p)
	return append(dst, '\n'), err
}

// size is about how long a record's text is.
func (f fileFormat) size(record features.Record) int {
	return 3*page.Record(record).Bytes() + 100 + f.padding
}

// batches groups records so that the work under way stays small, however large each of them is.
func (f fileFormat) batches(records iter.Seq2[features.Record, error]) iter.Seq2[[]features.Record, error] {
	return func(yield func([]features.Record, error) bool) {
		batch := make([]features.Record, 0, exportBatch)
		size := 0
		for record, err := range records {
			if err != nil {
				yield(nil, err)
				return
			}
			batch = append(batch, record)
			size += f.size(record)
			if len(batch) < exportBatch && size < exportBytes {
				continue
			}
			if !yield(batch, nil) {
				return
			}
			batch = make([]features.Record, 0, exportBatch)
			size = 0
		}
		if len(batch) > 0 {
			yield(batch, nil)
		}
	}
}

// encode puts the separator before each record.
func (f fileFormat) encode(ctx context.Context, records []features.Record) ([]byte, error) {
	var held pauser = holder{ctx}
	err := ctx.Err()
	if err != nil {
		return nil, err
	}
	size := 0
	for _, record := range records {
		size += f.size(record)
	}
	text := make([]byte, 0, size)
	for _, record := range records {
		item := page.Record(record).Item()
		text = append(text, f.separator...)
		text, err = f.appendItem(text, &item, held)
		if err != nil {
			return nil, err
		}
	}
	return text, nil
}

// File answers with records, as GeoJSON, NDJSON or CSV to save under a name. It encodes on
// every core, and past the cache of GeoJSON text, which it would only flush.
func File(c *call.Call, name string, properties []string, records iter.Seq2[features.Record, error]) error {
	format := newFileFormat(c.Query.Format(), properties)
	c.Attach(name + "." + format.extension)
	if c.IsHead() {
		return c.SendHead(format.contentType)
	}
	r := c.Reply(http.StatusOK, format.contentType)
	r.Text(format.start)

	texts := pipeline.Map(format.batches(records), func(batch []features.Record) ([]byte, error) {
		return format.encode(c.Context, batch)
	})
	skip := len(format.separator) // The first record has none before it.
	for text, err := range texts {
		if err != nil {
			return err
		}
		if _, err := r.Write(text[skip:]); err != nil {
			return err
		}
		skip = 0
	}
	r.Text(format.end)
	return r.Finish()
}
