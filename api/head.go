package api

import (
	"plat/api/internal/call"
	"plat/features"
)

// headOfQuery answers a HEAD, unless the query would be refused.
func headOfQuery(c *call.Call, collection *features.Collection, q features.Query, contentType string) error {
	if err := checkQuery(c, collection, q); err != nil {
		return err
	}
	return c.SendHead(contentType)
}

// checkQuery returns what a query with no geometry would be refused for. It adds an empty
// one, which no feature meets, so that the engine checks all the rest and reads nothing.
func checkQuery(c *call.Call, collection *features.Collection, q features.Query) error {
	q.Geometry = new(features.Geometry)
	_, err := collection.Query(c.Context, q)
	return err
}

// checkNearest returns what the query would be refused for. The engine checks the filter in a query that
// matches nothing, and the rest in a search for one neighbour at no distance.
func checkNearest(c *call.Call, collection *features.Collection, q features.NearestQuery) error {
	if err := checkQuery(c, collection, features.Query{Filter: q.Filter}); err != nil {
		return err
	}
	q.Filter = ""
	q.K = 1
	if q.MaxDistance == nil || *q.MaxDistance > 0 {
		q.MaxDistance = new(0.0)
	}
	_, err := collection.Nearest(c.Context, q)
	return err
}
