package api

import (
	"mime"
	"net/http"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/pipeline"
	"plat/internal/store/page"
	"plat/tiles"
)

// attach offers the answer as a file to save.
func (c *call) attach(name string) {
	c.Header("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// export encodes on every core, and past the cache of GeoJSON text, which it would only flush.
func (s *Server) export(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	if c.query.text("f") == "pmtiles" {
		return c.exportTiles()
	} else if c.query.has("max-zoom") {
		return fault.Invalid("max-zoom is for an export of pmtiles")
	}
	format, r := c.query.text("f"), c.reply(http.StatusOK, geoJSONType)
	encode, separator, end := func(dst []byte, item *page.Item) []byte { return item.AppendGeoJSON(dst) }, "", ""
	switch format {
	case "csv":
		table := newCSVTable(collection.PropertyNames())
		r.contentType, r.out, encode = csvType, table.appendHeader(r.out), table.appendRow
	case "ndjson":
		r.contentType = "application/x-ndjson"
		encode = func(dst []byte, item *page.Item) []byte { return append(item.AppendGeoJSON(dst), '\n') }
	default:
		format, separator, end = "geojson", ",\n", "\n]}\n"
		r.text(`{"type":"FeatureCollection","features":[` + "\n")
	}
	c.attach(c.segment("collection") + "." + format)

	all, err := collection.Query(c.ctx, features.Query{})
	if err != nil {
		return err
	}
	skip := len(separator)
	for text, err := range pipeline.Map(pipeline.Batches(all.Records(), 128), func(records []features.Record) (text []byte, _ error) {
		size := 0
		for _, record := range records {
			size += 3*page.Record(record).Bytes() + 100
		}
		text = make([]byte, 0, size)
		for _, record := range records {
			item := page.Record(record).Item()
			text = encode(append(text, separator...), &item)
		}
		return text, c.ctx.Err()
	}) {
		if err == nil {
			_, err = r.Write(text[skip:])
		}
		if skip = 0; err != nil {
			return err
		}
	}
	r.text(end)
	return r.finish()
}

func (c *call) exportTiles() error {
	options := tiles.ArchiveOptions{ScratchDir: c.server.options.ScratchDir}
	if c.query.has("max-zoom") {
		options.MaxZoom = new(c.query.integer("max-zoom", 0, 0))
	}
	if c.query.err != nil {
		return c.query.err
	}
	c.attach(c.segment("collection") + ".pmtiles")
	r := c.reply(http.StatusOK, "application/vnd.pmtiles")
	if err := tiles.WritePMTiles(c.ctx, r, c.read(), c.layers(), options); err != nil {
		return err
	}
	return r.finish()
}
