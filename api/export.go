package api

import (
	"net/http"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/internal/fault"
	"plat/tiles"
)

const (
	exportFormats = "geojson ndjson csv pmtiles"
	pmtilesType   = "application/vnd.pmtiles"
)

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
	return encode.File(c, collection)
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
