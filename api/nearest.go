package api

import (
	"fmt"
	"strings"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/internal/fault"
)

const (
	nearestParams = "point wkt feature k max-distance filter exclude-self properties crs max-zoom " + call.ExplainParams
	defaultK      = 10
)

func (s *Server) nearest(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	p := &c.Query
	q := features.NearestQuery{
		K:           min(p.Integer("k", 1, defaultK), maxLimit),
		MaxDistance: p.Metres("max-distance"),
		Filter:      p.Text("filter"),
	}
	if err := readOrigin(c, &q); err != nil {
		return err
	}
	view, err := chooseView(c, collection)
	if err != nil {
		return err
	}
	if err := c.ExplainIfAsked(); err != nil {
		return err
	}
	var found []features.Neighbour
	if c.IsHead() {
		err = checkNearest(c, collection, q)
	} else {
		found, err = collection.Nearest(c.Context, q)
	}
	if err != nil {
		return err
	}
	return s.sendRanking(c, "nearest", collection, encode.Neighbours(found), view)
}

// sendRanking answers a search of some kind. Only plain JSON has a place for a distance besides the properties.
func (s *Server) sendRanking(
	c *call.Call, kind string, collection *features.Collection, ranking encode.Ranking, view encode.View,
) error {
	if err := ranking.Check(c, view); err != nil {
		return err
	}
	if !wantsFile(c) && !encode.WantsCSV(c) {
		return ranking.Send(c, view)
	}
	return s.sendResult(c, resultFile(kind, collection), ranking.Flatten(c, view, collection.PropertyNames()))
}

// readOrigin sets what the query measures from.
func readOrigin(c *call.Call, q *features.NearestQuery) error {
	p := &c.Query
	point := p.Numbers("point", "longitude,latitude", 2)
	if err := p.Err(); err != nil {
		return err
	}
	given := 0
	for _, name := range [...]string{"point", "wkt", "feature"} {
		if p.Has(name) {
			given++
		}
	}
	if given != 1 {
		return fault.Invalid(
			"say where to measure from with one of point=longitude,latitude, wkt=GEOMETRY and feature=collection/id")
	}

	var err error
	switch {
	case point != nil:
		q.From, err = features.Point(point[0], point[1])
		if err != nil {
			return fault.Invalid(
				"point %s is off the globe; it is longitude,latitude, and a latitude is within ±90", p.Text("point"))
		}
		return nil
	case p.Has("wkt"):
		q.From, err = features.ParseWKT(p.Text("wkt"))
		if err != nil {
			return fmt.Errorf("wkt: %w", err)
		}
		return nil
	}
	record, isOwn, err := namedFeature(c)
	if err != nil {
		return err
	}
	q.From = record.Geometry()
	if p.Flag("exclude-self") && isOwn {
		q.Except = record.ID()
	}
	return nil
}

// namedFeature returns the one in the parameter feature, and whether it is of the route's collection.
func namedFeature(c *call.Call) (record features.Record, isOwn bool, err error) {
	name, id, found := strings.Cut(c.Query.Text("feature"), "/")
	if !found {
		return features.Record{}, false, fault.Invalid("feature is %.100q; it must be collection/id", name)
	}
	source, err := c.Snapshot().Collection(name)
	if err != nil {
		return features.Record{}, false, err
	}
	record, err = lookUp(source, id)
	return record, name == c.CollectionName(), err
}
