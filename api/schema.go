package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/props"
)

const schemaType = "application/schema+json"

type propertySchema struct {
	Title string `json:"title,omitempty"`
	// Type is a name, or a list of them where values differ.
	Type   any    `json:"type,omitempty"`
	Format string `json:"format,omitempty"`
	Role   string `json:"x-ogc-role,omitempty"`
}

// describeProperties answers for both queryables and schema: every property can be queried.
func (s *Server) describeProperties(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	info := collection.Info()
	geometry := propertySchema{Format: geometryFormat(info.GeometryTypes), Role: "primary-geometry"}
	// Written member by member, to keep the properties' order.
	var members props.Builder
	add := func(name string, schema propertySchema) {
		text, _ := json.Marshal(schema) // Strings always marshal.
		members.Add(props.AppendString(nil, name), text)
	}
	// The geometry goes by the first of its names that no property has.
	for _, name := range [...]string{"geometry", "geom"} {
		if _, err := collection.Property(name); err != nil {
			add(name, geometry)
			break
		}
	}
	for _, p := range collection.Properties() {
		add(p.Name, schemaOf(p, p.Name == info.TimeProperty))
	}
	return c.SendJSONAs(http.StatusOK, schemaType, object{
		"$schema":              "https://json-schema.org/draft/2020-12/schema",
		"$id":                  c.Base() + c.Request.URL.EscapedPath(),
		"type":                 "object",
		"title":                cmp.Or(info.Title, info.Name),
		"properties":           json.RawMessage(members.Object()),
		"additionalProperties": false,
		"links":                []call.Link{statisticsLink(c, info.Name)},
	})
}

func schemaOf(p features.Property, isTime bool) propertySchema {
	schema := propertySchema{Title: p.Name, Type: p.Types, Format: p.Format}
	switch len(p.Types) {
	case 0:
		schema.Type = "null"
	case 1:
		schema.Type = p.Types[0]
	}
	if isTime {
		schema.Role = "primary-instant"
	}
	return schema
}

func geometryFormat(types []string) string {
	singleAndMulti := len(types) == 2 && types[1] == "Multi"+types[0]
	if len(types) == 1 || singleAndMulti {
		return "geometry-" + strings.ToLower(strings.Join(types, "-or-"))
	}
	return "geometry-any"
}
