package api

import (
	"fmt"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"plat"
	"plat/api/internal/call"
	"plat/internal/props"
)

const openAPIType = "application/vnd.oai.openapi+json;version=3.0"

// definitionJSON exists because QGIS and GDAL read no YAML.
var definitionJSON = sync.OnceValues(func() ([]byte, error) {
	text, err := yaml.YAMLToJSON([]byte(plat.OpenAPI))
	if err != nil {
		return nil, err
	}
	return new(props.Cleaner).Clean(text)
})

// definition answers with openapi.yaml: as JSON, as it is, or as a page to browse.
func (s *Server) definition(c *call.Call) error {
	c.Writer.Header().Add("Vary", "Accept")
	format := c.Query.Format()
	if format == "yaml" {
		return c.Send("application/yaml", []byte(plat.OpenAPI))
	}
	// Java's own client puts text/html first too, but unlike a browser it does not name XHTML.
	accept := c.Request.Header.Get("Accept")
	wantsPage := accept == "text/html" || accept == htmlType || strings.Contains(accept, "application/xhtml+xml")
	if format == "html" || format == "" && wantsPage {
		return referencePage(c)
	}
	text, err := definitionJSON()
	if err != nil {
		return err
	}
	servers := fmt.Appendf(nil, `[{"url":%s}]`, props.AppendString(nil, c.Base()))
	return c.Send(openAPIType, props.With(text, "servers", servers))
}

func referencePage(c *call.Call) error {
	files, err := pageFolder(c)
	if err != nil {
		return err
	}
	scripts, sources := referenceScripts.locate(files)
	// RapiDoc writes its styles into the page.
	c.SetHeader("Content-Security-Policy", "default-src 'none'; script-src "+sources+
		"; style-src 'self' 'unsafe-inline'; connect-src 'self' "+c.Base()+"/; img-src 'self' data: blob:; "+pageLimits)
	c.SetHeader("Referrer-Policy", "no-referrer") // The URL may hold the read token.
	return sendPage(c, "reference.html", object{
		"Files":      files,
		"RapiDoc":    scripts[0],
		"Definition": c.Link("", "/api?f=json", "", "").Href,
		"YAML":       c.Link("", "/api?f=yaml", "", "").Href,
	})
}
