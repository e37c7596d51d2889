package api

import (
	"fmt"
	"net/http"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/internal/fault"
)

const similarParams = "by values scale metric weights orientation order k max-distance " +
	placeParams + " exclude-self properties crs max-zoom " + call.ExplainParams

func (s *Server) similar(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	where, err := readPlace(c, collection)
	if err != nil {
		return err
	}
	q := readSimilarQuery(&c.Query, where)
	q.Like, err = s.likeFeature(c)
	if err != nil {
		return err
	}
	if c.Query.Flag("exclude-self") {
		q.Except = q.Like.ID
	}
	view, err := chooseView(c, collection)
	if err != nil {
		return err
	}
	if err := c.ExplainIfAsked(); err != nil {
		return err
	}
	if c.IsHead() {
		q.K = 0
	}
	result, err := collection.Similar(c.Context, q)
	if err != nil {
		return err
	}
	return s.sendRanking(c, "similar", collection, encode.Similar(result), view)
}

func readSimilarQuery(p *call.Params, where place) features.SimilarQuery {
	q := features.SimilarQuery{
		By:               features.Likeness(p.Text("by")),
		Values:           p.List("values"),
		Scale:            features.Scale(p.Text("scale")),
		Cosine:           p.Choice("metric", "euclidean", "cosine") == "cosine",
		Weights:          p.Numbers("weights", "a weight for each of values", len(p.List("weights"))),
		FixedOrientation: p.Choice("orientation", "any", "fixed") == "fixed",
		LeastAlike:       p.Choice("order", "most", "least") == "least",
		K:                min(p.Integer("k", 1, defaultK), maxLimit),
		BBox:             where.box,
		Heights:          where.heights,
		Filter:           where.filter,
		FilterToLonLat:   where.toLonLat,
	}
	if limit := p.Numbers("max-distance", "one distance", 1); limit != nil {
		q.MaxDistance = &limit[0]
	}
	return q
}

// likeFeature returns the feature to compare with. One of another collection loses its id, which means nothing here.
func (s *Server) likeFeature(c *call.Call) (features.Feature, error) {
	if c.Request.Method == http.MethodPost {
		body, err := c.JSONBody()
		if err != nil {
			return features.Feature{}, err
		}
		feature, err := s.oneFeature(c, body, "")
		if err != nil {
			return features.Feature{}, fmt.Errorf("the body: %w", err)
		}
		return feature, nil
	}
	if !c.Query.Has("feature") {
		return features.Feature{}, fault.Invalid("say what to compare with: feature=collection/id, or POST a Feature")
	}
	record, isOwn, err := namedFeature(c)
	if err != nil {
		return features.Feature{}, err
	}
	feature := features.Feature{Geometry: record.Geometry(), Properties: record.Properties()}
	if isOwn {
		feature.ID = record.ID()
	}
	return feature, nil
}
