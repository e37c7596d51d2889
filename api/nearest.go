package api

import (
	"net/http"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/geo"
)

const defaultK = 10

func (s *Server) nearest(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	p := &c.query
	q := features.NearestQuery{K: min(p.integer("k", 1, defaultK), maxLimit)}
	point := p.numbers("point", "longitude,latitude", 2)
	if p.err != nil {
		return p.err
	} else if point == nil {
		return fault.Invalid("say where to measure from, with point=longitude,latitude")
	}
	if q.From, err = features.Point(point[0], point[1]); err != nil {
		return err
	}
	found, err := collection.Nearest(c.ctx, q)
	if err != nil {
		return err
	}
	r := c.reply(http.StatusOK, geoJSONType)
	r.text(`{"type":"FeatureCollection","features":[`)
	for i, neighbour := range found {
		r.comma(i)
		r.out = neighbour.Record.AppendGeoJSON(r.out)
		r.reopen()
		r.text(`"distance":`)
		r.out = append(geo.AppendNumber(r.out, neighbour.Metres), '}')
		if err := r.flushIfFull(); err != nil {
			return err
		}
	}
	r.text(`],"numberReturned":`)
	r.integer(len(found))
	r.text("}\n")
	return r.finish()
}
