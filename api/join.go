package api

import (
	"net/http"

	"plat/features"
	"plat/internal/page"
)

func (s *Server) join(c *call) error {
	left, err := c.collection()
	if err != nil {
		return err
	}
	right, err := c.read().Collection(c.segment("right"))
	if err != nil {
		return err
	}
	c.query.choice("predicate", "intersects")
	listed := c.query.choice("output", "pairs", "count") == "pairs"
	if c.query.err != nil {
		return c.query.err
	}
	r, n := c.reply(http.StatusOK, jsonType), 0
	if r.text("{"); listed {
		r.text(`"pairs":[`)
	}
	for pair, err := range features.Join(c.ctx, left, right) {
		if err != nil {
			return err
		}
		if listed {
			r.comma(n)
			r.out = append(append(r.out, `{"left":`...), page.Record(pair.Left).ID()...)
			r.out = append(append(append(r.out, `,"right":`...), page.Record(pair.Right).ID()...), '}')
			if err := r.flushIfFull(); err != nil {
				return err
			}
		}
		n++
	}
	if listed {
		r.text("],")
	}
	r.text(`"numberMatched":`)
	r.integer(n)
	r.text("}\n")
	return r.finish()
}
