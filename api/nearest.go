package api

import (
	"cmp"
	"fmt"
	"strings"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

const defaultK = 10

func (s *Server) nearest(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	p := &c.query
	q := features.NearestQuery{K: min(p.integer("k", 1, defaultK), maxLimit), MaxDistance: p.metres("max-distance"), Filter: p.text("filter")}
	if err := c.readOrigin(&q); err != nil {
		return err
	}
	v, err := c.view(collection)
	if err != nil {
		return err
	}
	found, err := collection.Nearest(c.ctx, q)
	if err != nil {
		return err
	}
	if p.text("f") == "csv" {
		return c.sendNeighbourTable(found, v, collection.PropertyNames())
	}
	w := c.writeFeatures(v, nil)
	for _, neighbour := range found {
		if err := w.record(neighbour.Record); err != nil {
			return err
		}
		w.reopen()
		w.text(`"distance":`)
		w.out = append(geo.AppendNumber(w.out, neighbour.Metres), '}')
	}
	return w.end(-1, nil)
}

func (c *call) sendNeighbourTable(found []features.Neighbour, v view, names []string) error {
	column := unusedName("distance", names)
	if v.properties != nil {
		v.properties = append(v.properties, column)
	}
	w := c.writeFeatures(v, func() []string { return append(names, column) })
	for _, neighbour := range found {
		item, err := v.item(neighbour.Record)
		item.Properties = props.With(item.Properties, column, geo.AppendNumber(nil, neighbour.Metres))
		if err = cmp.Or(err, w.write(&item)); err != nil {
			return err
		}
	}
	return w.end(-1, nil)
}

func (c *call) readOrigin(q *features.NearestQuery) (err error) {
	p, given := &c.query, 0
	for _, name := range [...]string{"point", "wkt", "feature"} {
		if p.has(name) {
			given++
		}
	}
	switch point := p.numbers("point", "longitude,latitude", 2); {
	case p.err != nil:
		return p.err
	case given != 1:
		return fault.Invalid("say where to measure from with one of point=longitude,latitude, wkt=GEOMETRY and feature=collection/id")
	case point != nil:
		if q.From, err = features.Point(point[0], point[1]); err != nil {
			return fault.Invalid("point %s is off the globe; it is longitude,latitude, and a latitude is within ±90", p.text("point"))
		}
		return nil
	case p.has("wkt"):
		if q.From, err = features.ParseWKT(p.text("wkt")); err != nil {
			return fmt.Errorf("wkt: %w", err)
		}
		return nil
	}
	name, id, found := strings.Cut(p.text("feature"), "/")
	if !found {
		return fault.Invalid("feature is %.100q; it must be collection/id", name)
	}
	source, err := c.read().Collection(name)
	if err != nil {
		return err
	}
	record, err := lookUp(source, id)
	if err != nil {
		return err
	}
	if q.From = record.Geometry(); p.flag("exclude-self") && name == c.segment("collection") {
		q.Except = record.ID()
	}
	return nil
}
