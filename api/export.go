package api

import (
	"fmt"
	"net/http"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
	"plat/tiles"
)

const pmtilesType = "application/vnd.pmtiles"

func exportFormats() string {
	names := "geojson ndjson csv pmtiles"
	for _, format := range ingest.OutputFormats() {
		names += " " + format.Name
	}
	return names
}

func (s *Server) export(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	if c.Query.Format() == "pmtiles" {
		return s.exportTiles(c)
	}
	if c.Query.Has("max-zoom") {
		return fault.Invalid("max-zoom is for an export of pmtiles")
	}
	for _, format := range ingest.OutputFormats() {
		if format.Name == c.Query.Format() {
			return s.exportAs(c, collection, format)
		}
	}
	return encode.File(c, collection)
}

func (s *Server) exportAs(c *call.Call, collection *features.Collection, format ingest.OutputFormat) error {
	c.Attach(c.CollectionName() + format.Extension)
	if c.IsHead() {
		return c.SendHead(format.MediaType)
	}
	r := c.Reply(http.StatusOK, format.MediaType)
	warn := func(w features.Warning) {
		c.Warn(w)
		c.Writer.Header().Add("Plat-Warning-Detail", fmt.Sprintf("%s (%d): %s", w.Kind, w.Count, w.Message))
	}
	options := ingest.WriteOptions{Format: format.Name, ScratchDir: s.options.ScratchDir, Warn: warn}
	if err := ingest.Write(c.Context, r, collection, options); err != nil {
		return err
	}
	return r.Finish()
}

func (s *Server) exportTiles(c *call.Call) error {
	options := tiles.ArchiveOptions{ScratchDir: s.options.ScratchDir}
	if c.Query.Has("max-zoom") {
		options.MaxZoom = new(c.Query.IntegerUpTo("max-zoom", 0, tiles.MaxZoom, 0))
	}
	if err := c.Query.Err(); err != nil {
		return err
	}
	c.Attach(c.CollectionName() + ".pmtiles")
	if c.IsHead() {
		return c.SendHead(pmtilesType)
	}
	r := c.Reply(http.StatusOK, pmtilesType)
	if err := tiles.WritePMTiles(c.Context, r, c.Snapshot(), readLayers(c), options); err != nil {
		return err
	}
	return r.Finish()
}
