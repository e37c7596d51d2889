package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/measure"
	"plat/internal/props"
)

// A collection has three JSON Schemas: of its features, of what a filter can name, and of what sortby can.
// Clients make a layer's fields from the first alone, so the measures are only in the other two.

const schemaType = "application/schema+json"

type propertySchema struct {
	name  string
	Title string `json:"title,omitempty"`
	// Type is a name, or a list of them where values differ.
	Type     any    `json:"type,omitempty"`
	Format   string `json:"format,omitempty"`
	ReadOnly bool   `json:"readOnly,omitempty"`
	Role     string `json:"x-ogc-role,omitempty"`
	// Unit is in UCUM.
	Unit string `json:"x-ogc-unit,omitempty"`
	// Place keeps the properties' order for clients whose JSON parser sorts them.
	Place int `json:"x-ogc-propertySeq"`
}

var measureSchemas = []propertySchema{
	{name: measure.AreaName, Title: "Area on the ellipsoid", Type: "number", Unit: "m2"},
	{name: measure.LengthName, Title: "Length or perimeter on the ellipsoid", Type: "number", Unit: "m"},
}

func (s *Server) featureSchema(c *call.Call) error {
	return sendSchema(c, func(collection *features.Collection, id propertySchema) []propertySchema {
		members := slices.Concat(geometrySchema(collection), storedSchemas(collection))
		// GDAL keeps an integer id apart from the fields, so in QGIS its field would stay empty.
		if id.Type == "integer" {
			return members
		}
		return withDefaults(members, id)
	})
}

func (s *Server) queryables(c *call.Call) error {
	return sendSchema(c, func(collection *features.Collection, id propertySchema) []propertySchema {
		members := slices.Concat(geometrySchema(collection), storedSchemas(collection))
		return withDefaults(withDefaults(members, id), measureSchemas...)
	})
}

func (s *Server) sortables(c *call.Call) error {
	return sendSchema(c, func(collection *features.Collection, id propertySchema) []propertySchema {
		members := withDefaults(withDefaults(storedSchemas(collection), id), measureSchemas...)
		return slices.DeleteFunc(members, func(member propertySchema) bool {
			p, _ := collection.Property(member.name) // The id is none, and so has no types.
			return slices.Contains(p.Types, "array") || slices.Contains(p.Types, "object")
		})
	})
}

// sendSchema answers with the members that list chooses for the collection in the path.
func sendSchema(c *call.Call, list func(_ *features.Collection, id propertySchema) []propertySchema) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	// Written member by member, to keep the properties' order.
	var members props.Builder
	for i, member := range list(collection, idSchema(c, collection)) {
		member.Place = i + 1
		text, _ := json.Marshal(member) // Strings always marshal.
		members.Add(props.AppendString(nil, member.name), text)
	}
	info := collection.Info()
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

// withDefaults appends those whose names no member has.
func withDefaults(members []propertySchema, defaults ...propertySchema) []propertySchema {
	for _, each := range defaults {
		if !slices.ContainsFunc(members, func(member propertySchema) bool { return member.name == each.name }) {
			members = append(members, each)
		}
	}
	return members
}

// sampledIDs is how many features tell the type of a collection's ids.
const sampledIDs = 100

// idSchema says that ids are text if one of the first is not an integer. A damaged page only ends the sample.
func idSchema(c *call.Call, collection *features.Collection) propertySchema {
	id := propertySchema{name: "id", Title: "id", Type: "integer", ReadOnly: true, Role: "id"}
	sample, err := collection.Query(c.Context, features.Query{Limit: sampledIDs})
	if err != nil {
		return id
	}
	for record, err := range sample.Records() {
		if err != nil {
			break
		}
		text, _ := record.ID().MarshalJSON() // It cannot fail.
		if strings.Trim(string(text), "-0123456789") != "" {
			id.Type = "string"
			break
		}
	}
	return id
}

// geometrySchema goes by the first of the geometry's names that no property has. It is empty if there is none.
func geometrySchema(collection *features.Collection) []propertySchema {
	format := geometryFormat(collection.Info().GeometryTypes)
	for _, name := range [...]string{"geometry", "geom"} {
		if _, err := collection.Property(name); err != nil {
			return []propertySchema{{name: name, Format: format, Role: "primary-geometry"}}
		}
	}
	return nil
}

func geometryFormat(types []string) string {
	singleAndMulti := len(types) == 2 && types[1] == "Multi"+types[0]
	if len(types) == 1 || singleAndMulti {
		return "geometry-" + strings.ToLower(strings.Join(types, "-or-"))
	}
	return "geometry-any"
}

func storedSchemas(collection *features.Collection) []propertySchema {
	timeProperty := collection.Info().TimeProperty
	var members []propertySchema
	for _, p := range collection.Properties() {
		member := propertySchema{name: p.Name, Title: p.Name, Type: p.Types, Format: p.Format}
		switch len(p.Types) {
		case 0:
			member.Type = "null"
		case 1:
			member.Type = p.Types[0]
		}
		if p.Name == timeProperty && timeProperty != "" {
			member.Role = "primary-instant"
		}
		members = append(members, member)
	}
	return members
}
