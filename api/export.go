package api

import "plat/api/internal/call"

const exportParams = "max-zoom " + placeParams

func (s *Server) export(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	where, err := readPlace(c, collection)
	if err != nil {
		return err
	}
	q := where.query()
	if _, err := readMaxZoom(&c.Query); err != nil {
		return err
	}
	if err := c.Query.Err(); err != nil {
		return err
	}

	info := collection.Info()
	f := file{
		name:        info.Name,
		title:       info.Title,
		attribution: info.Attribution,
		priority:    info.PriorityProperty,
		properties:  collection.PropertyNames(),
		whole:       q.BBox == nil && q.Filter == "",
	}
	if f.whole {
		c.LiftTimeout()
	}
	if c.IsHead() {
		if err := checkQuery(c, collection, q); err != nil {
			return err
		}
		return s.sendFile(c, f)
	}
	selected, err := collection.Query(c.Context, q)
	if err != nil {
		return err
	}
	f.records = selected.Records()
	return s.sendFile(c, f)
}
