package api

import (
	"strings"

	"plat/api/internal/call"
)

// ogcRel starts the link relations that the OGC defines.
const ogcRel = "http://www.opengis.net/def/rel/ogc/1.0/"

func (s *Server) landing(c *call.Call) error {
	c.Writer.Header().Add("Vary", "Accept")
	format := c.Query.Format()
	fromBrowser := format == "" && strings.HasPrefix(c.Request.Header.Get("Accept"), "text/html")
	if format == "html" || fromBrowser {
		return s.mapPage(c)
	}
	return c.SendJSON(object{
		"title":       "Plat",
		"description": "Features, spatial queries and map tiles",
		"links": []call.Link{
			c.Link("self", "/", call.JSONType, "This document"),
			c.Link("alternate", "/?f=html", htmlType, "The map"),
			c.Link("service-desc", "/api", openAPIType, "The API's definition"),
			c.Link("service-doc", "/api?f=html", htmlType, "The API's reference"),
			c.Link("conformance", "/conformance", call.JSONType, "The standards that the API meets"),
			c.Link("data", "/collections", call.JSONType, "The collections"),
			c.Link(ogcRel+"tiling-schemes", "/tileMatrixSets", call.JSONType, "The tile matrix sets"),
		},
	})
}

// conformanceClasses lists, for each standard, the classes that are met.
var conformanceClasses = [...]struct{ standard, classes string }{
	{"ogcapi-features-1/1.0", "core oas30 geojson"},
	{"ogcapi-features-2/1.0", "crs"},
	{"ogcapi-features-3/1.0", "queryables queryables-query-parameters filter features-filter"},
	{"ogcapi-features-4/1.0", "create-replace-delete update optimistic-locking-etags features"},
	// Part 5 was published under the second name. Clients look for the first, which its drafts had.
	{"ogcapi-features-5/1.0", "schemas core-roles-features returnables-and-receivables queryables sortables"},
	{"ogcapi-common-3/1.0", "schemas advanced-property-roles returnables-and-receivables queryables sortables"},
	{"ogcapi-tiles-1/1.0", "core tileset tilesets-list geodata-tilesets mvt"},
	{"cql2/1.0", "cql2-text cql2-json basic-cql2 advanced-comparison-operators " +
		"case-insensitive-comparison accent-insensitive-comparison " +
		"basic-spatial-functions basic-spatial-functions-plus spatial-functions " +
		"temporal-functions array-functions property-property arithmetic"},
}

func (s *Server) conformance(c *call.Call) error {
	var conformsTo []string
	for _, met := range conformanceClasses {
		for class := range strings.FieldsSeq(met.classes) {
			conformsTo = append(conformsTo, "http://www.opengis.net/spec/"+met.standard+"/conf/"+class)
		}
	}
	return c.SendJSON(object{"conformsTo": conformsTo})
}
