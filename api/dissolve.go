package api

import (
	"plat/api/internal/call"
	"plat/features"
)

const dissolveParams = "by filter bbox " + computedParams + " " + call.ExplainParams

func (s *Server) dissolve(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	p := &c.Query
	q := features.DissolveQuery{
		By:         p.List("by"),
		Aggregates: readAggregates(p),
		Filter:     p.Text("filter"),
		BBox:       p.BBox(),
		Heights:    p.Heights(),
	}
	if err := p.Err(); err != nil {
		return err
	}
	if err := c.ExplainIfAsked(); err != nil {
		return err
	}
	derived, err := collection.Dissolve(c.Context, q)
	if err != nil {
		return err
	}
	warnOfText(c, collection, q.Aggregates)
	return s.answerComputed(c, resultFile("dissolved", collection), derived)
}
