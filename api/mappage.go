package api

import (
	"cmp"
	"embed"
	"encoding/json"
	"html/template"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"sync"

	"github.com/cespare/xxhash/v2"

	"plat/api/internal/call"
	"plat/api/internal/problem"
)

const htmlType = "text/html; charset=utf-8"

// web/page also has MapLibre's two files if `make` has put them there.
//
//go:embed web/page web/package.json
var web embed.FS

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(web, "web/page/index.html"))
})

// mapLibreCDN returns where to load the pinned MapLibre from, or "" if it is embedded.
var mapLibreCDN = sync.OnceValue(func() string {
	if _, err := fs.Stat(web, "web/page/maplibre-gl.js"); err == nil {
		return ""
	}
	return "https://cdn.jsdelivr.net/npm/maplibre-gl@" + pinned()["maplibre-gl"] + "/dist/"
})

// pinned returns the versions in package.json.
var pinned = sync.OnceValue(func() map[string]string {
	var manifest struct{ Dependencies, DevDependencies map[string]string }
	text, _ := web.ReadFile("web/package.json") // It is embedded, and npm has read it.
	_ = json.Unmarshal(text, &manifest)
	maps.Copy(manifest.Dependencies, manifest.DevDependencies)
	return manifest.Dependencies
})

func (s *Server) mapPage(c *call.Call) error {
	base, err := url.Parse(c.Base())
	if err != nil {
		return problem.New(http.StatusBadRequest, "the Host header is malformed")
	}
	files := base.EscapedPath() + "/page/"
	cdn := mapLibreCDN()
	// No script may come from the data or from elsewhere. Tiles and styles may, for the basemap.
	c.SetHeader("Content-Security-Policy", "default-src 'none'; script-src 'self' "+cdn+"; style-src 'self' "+cdn+
		"; worker-src blob:; connect-src * data:; img-src * data: blob:"+
		"; frame-ancestors 'none'; base-uri 'none'; form-action 'none'")
	c.SetHeader("Referrer-Policy", "strict-origin-when-cross-origin")
	r := c.Reply(http.StatusOK, htmlType)
	err = pageTemplate().Execute(r, object{
		"Files":    files,
		"MapLibre": cmp.Or(cdn, files),
		"Basemap":  s.options.Basemap,
		"Versions": pinned(),
	})
	if err != nil {
		return err
	}
	return r.Finish()
}

var pageTypes = map[string]string{
	".js":  "text/javascript; charset=utf-8",
	".css": "text/css; charset=utf-8",
	".svg": "image/svg+xml",
}

func (s *Server) pageFile(c *call.Call) error {
	name := c.Segment("file")
	contentType := pageTypes[path.Ext(name)]
	content, err := web.ReadFile("web/page/" + name)
	if err != nil || contentType == "" {
		return problem.New(http.StatusNotFound, "the map page has no file %.80q", name)
	}
	c.Writer.Header()["Cache-Control"] = revalidate
	version := strconv.FormatUint(xxhash.Sum64(content), 36)
	if answered := c.AnswerIfNotModified(version); answered {
		return nil
	}
	return c.Send(contentType, content)
}
