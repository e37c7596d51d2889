package api

import (
	"net/http"

	"plat/features"
)

const (
	defaultLimit = 100
	maxLimit     = 10_000
)

func (s *Server) listItems(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	p := &c.query
	q := features.Query{BBox: p.bbox(), Limit: min(p.integer("limit", 1, defaultLimit), maxLimit), Cursor: p.text("cursor")}
	if p.err != nil {
		return p.err
	}
	result, err := collection.Query(c.ctx, q)
	if err != nil {
		return err
	}
	r := c.reply(http.StatusOK, geoJSONType)
	r.text(`{"type":"FeatureCollection","features":[`)
	n := 0
	for record, err := range result.Records() {
		if err != nil {
			return err
		}
		r.comma(n)
		r.out, n = record.AppendGeoJSON(r.out), n+1
		if err := r.flushIfFull(); err != nil {
			return err
		}
	}
	r.text(`],"numberMatched":`)
	r.integer(result.Matched)
	r.text(`,"numberReturned":`)
	r.integer(result.Returned)
	r.text(",")
	links := []link{{Href: c.here(""), Rel: "self", Type: geoJSONType}}
	if result.Next != "" {
		links = append(links, link{Href: c.here(result.Next), Rel: "next", Type: geoJSONType})
	}
	r.links(links...)
	r.text("}\n")
	return r.finish()
}
