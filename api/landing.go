package api

import (
	"net/http"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"plat"
	"plat/internal/props"
)

const openAPIType = "application/vnd.oai.openapi+json;version=3.0"

func (s *Server) landing(c *call) error {
	c.Writer.Header().Add("Vary", "Accept")
	if format := c.query.text("f"); format == "html" || format == "" && strings.HasPrefix(c.GetHeader("Accept"), "text/html") {
		return c.sendPage()
	}
	return c.sendJSON(http.StatusOK, jsonType, object{
		"title":       "Plat",
		"description": "Features, spatial queries and map tiles",
		"links": []link{
			c.link("self", "/", jsonType, "This document"),
			c.link("alternate", "/?f=html", htmlType, "The map"),
			c.link("service-desc", "/api", openAPIType, "The API's definition"),
			c.link("conformance", "/conformance", jsonType, "The standards that the API meets"),
			c.link("data", "/collections", jsonType, "The collections"),
			c.link(ogcRel+"tiling-schemes", "/tileMatrixSets", jsonType, "The tile matrix sets"),
		},
	})
}

// conformanceClasses lists, for each standard, the classes that are met.
var conformanceClasses = [...][2]string{
	{"ogcapi-features-1/1.0", "core oas30 geojson"},
	{"ogcapi-features-2/1.0", "crs"},
	{"ogcapi-features-3/1.0", "queryables queryables-query-parameters filter features-filter"},
	{"ogcapi-features-4/1.0", "create-replace-delete update features"},
	{"ogcapi-tiles-1/1.0", "core tileset tilesets-list geodata-tilesets mvt"},
	{"cql2/1.0", "cql2-text basic-cql2 advanced-comparison-operators case-insensitive-comparison accent-insensitive-comparison " +
		"basic-spatial-functions basic-spatial-functions-plus spatial-functions temporal-functions property-property arithmetic"},
}

func (s *Server) conformance(c *call) error {
	var conformsTo []string
	for _, standard := range conformanceClasses {
		for class := range strings.FieldsSeq(standard[1]) {
			conformsTo = append(conformsTo, "http://www.opengis.net/spec/"+standard[0]+"/conf/"+class)
		}
	}
	return c.sendJSON(http.StatusOK, jsonType, object{"conformsTo": conformsTo})
}

// definitionJSON exists because QGIS and GDAL read no YAML.
var definitionJSON = sync.OnceValues(func() ([]byte, error) {
	text, err := yaml.YAMLToJSON([]byte(plat.OpenAPI))
	if err != nil {
		return nil, err
	}
	return new(props.Cleaner).Clean(text)
})

func (s *Server) definition(c *call) error {
	if c.query.text("f") == "yaml" {
		return c.send("application/yaml", []byte(plat.OpenAPI))
	}
	text, err := definitionJSON()
	if err != nil {
		return err
	}
	servers := append(props.AppendString([]byte(`[{"url":`), c.base()), "}]"...)
	return c.send(openAPIType, props.With(text, "servers", servers))
}
