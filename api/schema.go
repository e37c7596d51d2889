package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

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
func (s *Server) describeProperties(c *call) error {
	collection, err := c.collection()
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
	if _, err := collection.Property("geometry"); err != nil {
		add("geometry", geometry)
	} else if _, err := collection.Property("geom"); err != nil {
		add("geom", geometry)
	}
	for _, p := range collection.Properties() {
		add(p.Name, schemaOf(p, p.Name == info.TimeProperty))
	}
	return c.sendJSON(http.StatusOK, schemaType, object{
		"$schema": "https://json-schema.org/draft/2020-12/schema", "$id": c.base() + c.Request.URL.EscapedPath(),
		"type": "object", "title": cmp.Or(info.Title, info.Name), "properties": json.RawMessage(members.Object()), "additionalProperties": false,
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
	if len(types) == 1 || len(types) == 2 && types[1] == "Multi"+types[0] {
		return "geometry-" + strings.ToLower(strings.Join(types, "-or-"))
	}
	return "geometry-any"
}
