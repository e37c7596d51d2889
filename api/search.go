package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"plat/api/internal/call"
	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
	"plat/internal/props"
)

// searchTakes is what the body and the URL of a search may have together, besides the geometry.
var searchTakes = call.Accepted{
	Names:   strings.Fields(itemsParams + " predicate distance"),
	Formats: []string{"json", "csv"},
	Reads:   true,
}

// search is listItems with the parameters in a JSON body, which may also have a geometry.
func (s *Server) search(c *call.Call) error {
	body, err := c.JSONBody()
	if err != nil {
		return err
	}
	var q features.Query
	values := url.Values{}
	for key, value := range props.All(body) {
		if value.Type() == props.Null {
			continue
		}
		name := string(key.Text())
		if name == "geometry" {
			q.Geometry, err = s.searchGeometry(c, value)
			if err != nil {
				return fmt.Errorf("geometry: %w", err)
			}
			continue
		}
		if name == "filter" && value.Type() == props.Object {
			values.Set(name, string(value))
			continue
		}
		text, err := parameterText(value)
		if err != nil {
			return fault.Invalid("the member %.40q %w", name, err)
		}
		values.Set(name, text)
	}
	if err := c.Query.Override(values, searchTakes); err != nil {
		return err
	}
	if err := c.CatchUp(); err != nil {
		return err
	}
	q.Predicate = features.Predicate(c.Query.Text("predicate"))
	q.Distance = c.Query.Metres("distance")
	return sendItems(c, q, body)
}

// parameterText writes a JSON value as it would stand in a URL.
func parameterText(value props.Value) (string, error) {
	if value.Type() == props.Object {
		return "", errors.New("is an object; it must be text, a number or a list of those")
	}
	if value.Type() != props.Array {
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

// searchGeometry takes a GeoJSON geometry or Feature.
func (s *Server) searchGeometry(c *call.Call, value props.Value) (*features.Geometry, error) {
	if value.Type() == props.String {
		return nil, fault.Invalid(`it must be a GeoJSON geometry, not a JSON string; ` +
			`to have a label, centroid, bbox, hull or none in the answer, give "plat:geometry"`)
	}
	if value.Type() != props.Object {
		return nil, fault.Invalid("it must be a GeoJSON geometry, not a JSON %s", value.Type())
	}
	feature, err := s.oneFeature(c, value, "; to search with a collection, upload it and join")
	return &feature.Geometry, err
}

// oneFeature reads a GeoJSON Feature or geometry. advice ends the error for anything else.
func (s *Server) oneFeature(c *call.Call, text []byte, advice string) (features.Feature, error) {
	options := ingest.Options{ScratchDir: s.options.ScratchDir, Context: c.Context}
	reader := ingest.NewReader(bytes.NewReader(text), options)
	defer reader.Close()
	feature, single, err := reader.Single()
	if err == nil && !single {
		err = fault.Invalid("it must be one GeoJSON geometry or Feature%s", advice)
	}
	return feature, err
}
