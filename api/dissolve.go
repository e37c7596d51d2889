package api

import (
	"cmp"

	"plat/features"
)

const dissolveParams = "by aggregate filter bbox having"

func (s *Server) dissolve(c *call) error {
	collection, err := c.collection()
	p := &c.query
	q := features.DissolveQuery{By: p.list("by"), Aggregates: p.aggregates(), Filter: p.text("filter"), BBox: p.bbox()}
	if err = cmp.Or(err, p.err); err != nil {
		return err
	}
	derived, err := collection.Dissolve(c.ctx, q)
	if err != nil {
		return err
	}
	return c.deliver(derived)
}
