package api

import (
	"plat/api/internal/call"
	"plat/tiles"
)

func (s *Server) tileJSON(c *call.Call) error {
	doc, err := describeTiles(c)
	if err != nil {
		return err
	}
	return c.SendJSON(doc)
}

func (s *Server) style(c *call.Call) error {
	doc, err := describeTiles(c)
	if err != nil {
		return err
	}
	style, err := doc.Style()
	if err != nil {
		return err
	}
	return c.Send(call.JSONType, style)
}

// describeTiles returns the TileJSON, with its URL template.
func describeTiles(c *call.Call) (*tiles.TileJSON, error) {
	doc, err := tiles.Describe(c.Snapshot(), readLayers(c))
	if err != nil {
		return nil, err
	}
	doc.Tiles = []string{c.Base() + "/tiles/" + c.RawSegment("collection") + "/{z}/{x}/{y}.mvt" + tileQuery(c)}
	return doc, nil
}

// tileQuery passes the request's parameters on to a tile's URL.
func tileQuery(c *call.Call) string {
	query := c.Query.Without("f")
	if query == "" {
		return ""
	}
	return "?" + query
}
