package api

import (
	"bytes"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"plat/internal/fault"
	"plat/tiles"
)

const mvtType = "application/vnd.mapbox-vector-tile"

func (s *Server) tile(c *call) error {
	row, extension, _ := strings.Cut(c.Param("y"), ".")
	z, errZ := strconv.Atoi(c.Param("z"))
	x, errX := strconv.Atoi(c.Param("x"))
	y, errY := strconv.Atoi(row)
	if errZ != nil || errX != nil || errY != nil || extension != "mvt" {
		return fault.Invalid("a tile's path ends in zoom/column/row.mvt, such as /0/0/0.mvt")
	}
	tile, err := s.tiles.Tile(c.ctx, tiles.Request{Collections: strings.Split(c.segment("collection"), ","), Z: z, X: x, Y: y})
	if err != nil {
		return err
	}
	c.Header("Vary", "Accept-Encoding")
	switch {
	case len(tile.Data) == 0:
		c.Status(http.StatusNoContent)
		return nil
	case c.acceptsGzip():
		c.Header("Content-Encoding", "gzip")
		return c.send(mvtType, tile.Data)
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(tile.Data))
	if err != nil {
		return err
	}
	r := c.reply(http.StatusOK, mvtType)
	if _, err := io.Copy(r, unpacked); err != nil {
		return err
	}
	return r.finish()
}

func (s *Server) tileJSON(c *call) error {
	metadata, err := tiles.Describe(c.read(), strings.Split(c.segment("collection"), ","))
	if err != nil {
		return err
	}
	metadata.Tiles = []string{c.base() + "/tiles/" + c.Param("collection") + "/{z}/{x}/{y}.mvt"}
	return c.sendJSON(http.StatusOK, jsonType, metadata)
}
