package api

import (
	"encoding/json"
	"strings"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/fault"
)

const (
	statisticsParams = placeParams + " quantiles limit " + call.ExplainParams

	defaultQuantiles = 4
	maxQuantiles     = 1000
	defaultCommonest = 10
)

type statisticsDocument struct {
	Collection string            `json:"collection"`
	Name       string            `json:"name"`
	Count      int               `json:"count"`
	Nulls      int               `json:"nulls"`
	Distinct   int               `json:"distinct"`
	Min        json.RawMessage   `json:"min"`
	Max        json.RawMessage   `json:"max"`
	Quantiles  []json.RawMessage `json:"quantiles"`
	Commonest  []valueCount      `json:"commonest"`
	Explain    json.RawMessage   `json:"explain,omitempty"`
	Links      []call.Link       `json:"links"`
}

type valueCount struct {
	Value json.RawMessage `json:"value"`
	Count int             `json:"count"`
}

// statisticsLink is a template, in which a client puts a property's name.
func statisticsLink(c *call.Call, collection string) call.Link {
	path := collectionURL(collection) + "/properties/{name}"
	link := c.Link("statistics", path, call.JSONType, "A property's range, quantiles and commonest values")
	link.Templated = true
	return link
}

// statistics sums up the values of one property.
func (s *Server) statistics(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	// The name is all the rest of the path, since some proxies unescape a slash.
	name := strings.TrimPrefix(c.Segment("name"), "/")
	if _, err := collection.Property(name); err != nil {
		return fault.New(fault.ErrNotFound, "%s", err.Error())
	}
	where, err := readPlace(c, collection)
	if err != nil {
		return err
	}
	p := &c.Query
	q := features.StatisticsQuery{
		BBox:           where.box,
		Heights:        where.heights,
		Filter:         where.filter,
		FilterToLonLat: where.toLonLat,
		Quantiles:      p.IntegerUpTo("quantiles", 1, maxQuantiles, defaultQuantiles),
		Commonest:      min(p.Integer("limit", 0, defaultCommonest), maxLimit),
	}
	if err := p.Err(); err != nil {
		return err
	}
	if err := c.ExplainIfAsked(); err != nil {
		return err
	}
	if c.IsHead() {
		return headOfQuery(c, collection, where.query(), call.JSONType)
	}
	found, err := collection.Statistics(c.Context, name, q)
	if err != nil {
		return err
	}
	return c.SendJSON(describeStatistics(c, name, found))
}

func describeStatistics(c *call.Call, name string, found *features.Statistics) statisticsDocument {
	commonest := make([]valueCount, len(found.Commonest))
	for i, each := range found.Commonest {
		commonest[i] = valueCount{Value: each.Value, Count: each.Count}
	}
	return statisticsDocument{
		Collection: c.CollectionName(),
		Name:       name,
		Count:      found.Count,
		Nulls:      found.Nulls,
		Distinct:   found.Distinct,
		Min:        found.Min,
		Max:        found.Max,
		Quantiles:  append([]json.RawMessage{}, found.Quantiles...), // Never null.
		Commonest:  commonest,
		Explain:    c.Explanation(),
		Links: []call.Link{
			c.SelfLink(call.JSONType),
			c.Link("collection", collectionURL(c.CollectionName()), call.JSONType, ""),
		},
	}
}
