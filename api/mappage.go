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

// web/page also has MapLibre's and RapiDoc's files if `make` has put them there.
//
//go:embed web/page web/package.json
var web embed.FS

var pageTemplates = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(web, "web/page/*.html"))
})

// pageLimits ends each page's Content-Security-Policy.
const pageLimits = "frame-ancestors 'none'; base-uri 'none'; form-action 'none'"

// cdnFor returns where to load a pinned package from, or "" if its script is embedded.
func cdnFor(name, script string) string {
	if _, err := fs.Stat(web, "web/page/"+script); err == nil {
		return ""
	}
	return "https://cdn.jsdelivr.net/npm/" + name + "@" + pinned()[name] + "/dist/"
}

// pinned returns the versions in package.json.
var pinned = sync.OnceValue(func() map[string]string {
	var manifest struct{ Dependencies, DevDependencies map[string]string }
	text, _ := web.ReadFile("web/package.json") // It is embedded, and npm has read it.
	_ = json.Unmarshal(text, &manifest)
	maps.Copy(manifest.Dependencies, manifest.DevDependencies)
	return manifest.Dependencies
})

// pageFolder returns the path at which the client finds the pages' files.
func pageFolder(c *call.Call) (string, error) {
	base, err := url.Parse(c.Base())
	if err != nil {
		return "", problem.New(http.StatusBadRequest, "the Host header is malformed")
	}
	return base.EscapedPath() + "/page/", nil
}

func sendPage(c *call.Call, name string, values object) error {
	r := c.Reply(http.StatusOK, htmlType)
	if err := pageTemplates().ExecuteTemplate(r, name, values); err != nil {
		return err
	}
	return r.Finish()
}

func (s *Server) mapPage(c *call.Call) error {
	files, err := pageFolder(c)
	if err != nil {
		return err
	}
	cdn := cdnFor("maplibre-gl", "maplibre-gl.js")
	// No script may come from the data or from elsewhere. Tiles and styles may, for the basemap.
	c.SetHeader("Content-Security-Policy", "default-src 'none'; script-src 'self' "+cdn+"; style-src 'self' "+cdn+
		"; worker-src blob:; connect-src * data:; img-src * data: blob:; "+pageLimits)
	c.SetHeader("Referrer-Policy", "strict-origin-when-cross-origin")
	return sendPage(c, "index.html", object{
		"Files":    files,
		"MapLibre": cmp.Or(cdn, files),
		"Basemap":  s.options.Basemap,
		"Versions": pinned(),
	})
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
	version := strconv.FormatUint(xxhash.Sum64(content), 36)
	if answered := c.AnswerIfNotModified(version); answered {
		return nil
	}
	return c.Send(contentType, content)
}
