package api

import (
	"maps"
	"net/http"

	"plat/tiles"
)

// describeTiles returns the TileJSON. Its tile URL keeps the request's parameters.
func (c *call) describeTiles() (*tiles.TileJSON, error) {
	doc, err := tiles.Describe(c.read(), c.layers())
	if err == nil {
		doc.Tiles = []string{c.base() + "/tiles/" + c.Param("collection") + "/{z}/{x}/{y}.mvt" + c.tileQuery()}
		c.Writer.Header()["Cache-Control"] = revalidate
	}
	return doc, err
}

func (c *call) tileQuery() string {
	values := maps.Clone(c.query.values)
	if delete(values, "f"); len(values) == 0 {
		return ""
	}
	return "?" + values.Encode()
}

func (s *Server) tileJSON(c *call) error {
	doc, err := c.describeTiles()
	if err != nil {
		return err
	}
	return c.sendJSON(http.StatusOK, jsonType, doc)
}

func (s *Server) style(c *call) error {
	doc, err := c.describeTiles()
	if err != nil {
		return err
	}
	style, err := doc.Style()
	if err != nil {
		return err
	}
	return c.send(jsonType, style)
}
