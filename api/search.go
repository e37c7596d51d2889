package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
	"plat/internal/props"
)

// search is listItems with the parameters in a JSON body, which may also have a geometry.
func (s *Server) search(c *call) error {
	body, err := c.compactBody()
	if err != nil {
		return err
	}
	var q features.Query
	values := url.Values{}
	for name, value := range props.All(body) {
		switch name := string(name.Text()); {
		case value.Type() == props.Null:
		case name == "geometry":
			if q.Geometry, err = c.drawnGeometry(value); err != nil {
				return fmt.Errorf("geometry: %w", err)
			}
		default:
			text, err := parameterText(value)
			if err != nil {
				return fault.Invalid("the member %.40q %w", name, err)
			}
			values.Set(name, text)
		}
	}
	// What the body says wins over the URL.
	for name, given := range c.query.values {
		if !values.Has(name) {
			values[name] = given
		}
	}
	c.query = params{values: values}
	if err := c.query.check(strings.Fields(itemsParams+" predicate distance"), []string{"json", "csv"}); err != nil {
		return err
	}
	q.Predicate, q.Distance = features.Predicate(c.query.text("predicate")), c.query.metres("distance")
	return c.sendItems(q, body)
}

// parameterText writes a JSON value as it would stand in a URL.
func parameterText(value props.Value) (string, error) {
	if value.Type() == props.Object {
		return "", errors.New("is an object; it must be text, a number or a list of those. A filter is CQL2 text")
	} else if value.Type() != props.Array {
		return string(value.Text()), nil
	}
	var items []json.RawMessage
	if err := json.Unmarshal(value, &items); err != nil {
		return "", err
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(props.Value(item).Text())
	}
	return strings.Join(texts, ","), nil
}

// drawnGeometry takes a GeoJSON geometry or Feature.
func (c *call) drawnGeometry(value props.Value) (*features.Geometry, error) {
	if value.Type() != props.Object {
		return nil, fault.Invalid("it must be a GeoJSON geometry, not a JSON %s", value.Type())
	}
	reader := ingest.NewReader(bytes.NewReader(value), ingest.Options{ScratchDir: c.server.options.ScratchDir})
	defer reader.Close()
	feature, single, err := reader.Single()
	if err == nil && !single {
		err = fault.Invalid("it must be one GeoJSON geometry or Feature; to search with a collection, upload it and join")
	}
	return &feature.Geometry, err
}
