package api

import (
	"net/http"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/internal/fault"
	"plat/tiles"
)

const exportFormats = "geojson ndjson csv pmtiles"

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
	all, err := collection.Query(c.Context, features.Query{})
	if err != nil {
		return err
	}
	return encode.File(c, collection, all)
}

func (s *Server) exportTiles(c *call.Call) error {
	options := tiles.ArchiveOptions{ScratchDir: s.options.ScratchDir}
	if c.Query.Has("max-zoom") {
		options.MaxZoom = new(c.Query.Integer("max-zoom", 0, 0))
	}
	if err := c.Query.Err(); err != nil {
		return err
	}
	c.Attach(c.CollectionName() + ".pmtiles")
	r := c.Reply(http.StatusOK, "application/vnd.pmtiles")
	if err := tiles.WritePMTiles(c.Context, r, c.Snapshot(), readLayers(c), options); err != nil {
		return err
	}
	return r.Finish()
}
