package encode

import (
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// exportBatch is how many features one core encodes at a time.
const exportBatch = 128

// fileFormat is the layout of an exported file.
type fileFormat struct {
	extension, contentType string
	start, separator, end  string
	appendItem             func(dst []byte, item *page.Item) []byte
}

func newFileFormat(name string, collection *features.Collection) fileFormat {
	switch name {
	case "csv":
		table := newCSVTable(collection.PropertyNames())
		return fileFormat{
			extension:   "csv",
			contentType: csvType,
			start:       string(table.appendHeader(nil)),
			appendItem:  table.appendRow,
		}
	case "ndjson":
		return fileFormat{
			extension:   "ndjson",
			contentType: "application/x-ndjson",
			appendItem:  func(dst []byte, item *page.Item) []byte { return append(item.AppendGeoJSON(dst), '\n') },
		}
	}
	return fileFormat{
		extension:   "geojson",
		contentType: GeoJSONType,
		start:       collectionStart + "\n",
		separator:   ",\n",
		end:         "\n]}\n",
		appendItem:  func(dst []byte, item *page.Item) []byte { return item.AppendGeoJSON(dst) },
	}
}

// encode puts the separator before each record.
func (f fileFormat) encode(records []features.Record) []byte {
	size := 0
	for _, record := range records {
		size += 3*page.Record(record).Bytes() + 100
	}
	text := make([]byte, 0, size)
	for _, record := range records {
		item := page.Record(record).Item()
		text = append(text, f.separator...)
		text = f.appendItem(text, &item)
	}
	return text
}

// File answers with all of a collection, as a file to save. It encodes on every
// core, and past the cache of GeoJSON text, which it would only flush.
func File(c *call.Call, collection *features.Collection, all *features.Result) error {
	format := newFileFormat(c.Query.Format(), collection)
	c.Attach(c.CollectionName() + "." + format.extension)
	r := c.Reply(http.StatusOK, format.contentType)
	r.Text(format.start)

	batches := pipeline.Batches(all.Records(), exportBatch)
	texts := pipeline.Map(batches, func(records []features.Record) ([]byte, error) {
		return format.encode(records), c.Context.Err()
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
