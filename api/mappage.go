package api

import (
	"embed"
	"encoding/json"
	"html/template"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"

	"plat/api/internal/call"
	"plat/api/internal/problem"
)

const htmlType = "text/html; charset=utf-8"

// web/page/lib has the libraries' files if `make` has put them there.
//
//go:embed web/page web/package.json
var web embed.FS

var pageTemplates = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(web, "web/page/*.html"))
})

// pageLimits ends each page's Content-Security-Policy.
const pageLimits = "frame-ancestors 'none'; base-uri 'none'; form-action 'none'"

// libraries are files from the dist folders of npm packages.
type libraries []struct{ name, file string }

var (
	mapStyles  = libraries{{"maplibre-gl", "maplibre-gl.css"}}
	mapScripts = libraries{
		{"maplibre-gl", "maplibre-gl.js"},
		{"terra-draw", "terra-draw.umd.js"},
		{"terra-draw-maplibre-gl-adapter", "terra-draw-maplibre-gl-adapter.umd.js"},
	}
	referenceScripts = libraries{{"rapidoc", "rapidoc-min.js"}}
)

// locate returns each file's URL: under folder if it is embedded, and else that of its pinned version at a CDN.
// The sources are what a Content-Security-Policy must allow for them.
func (l libraries) locate(folder string) (urls []string, sources string) {
	sources = "'self'"
	for _, library := range l {
		if _, err := fs.Stat(web, "web/page/lib/"+library.file); err == nil {
			urls = append(urls, folder+"lib/"+library.file)
			continue
		}
		remote := "https://cdn.jsdelivr.net/npm/" + library.name + "@" + pinned()[library.name] + "/dist/" + library.file
		urls = append(urls, remote)
		sources += " " + remote
	}
	return urls, sources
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
	scripts, scriptSources := mapScripts.locate(files)
	styles, styleSources := mapStyles.locate(files)
	// No script may come from the data or from elsewhere. Tiles and styles may, for the basemap.
	c.SetHeader("Content-Security-Policy", "default-src 'none'; script-src "+scriptSources+"; style-src "+styleSources+
		"; worker-src blob:; connect-src * data:; img-src * data: blob:; "+pageLimits)
	c.SetHeader("Referrer-Policy", "strict-origin-when-cross-origin")
	return sendPage(c, "index.html", object{
		"Files":    files,
		"Scripts":  scripts,
		"Styles":   styles,
		"ReadOnly": s.options.ReadOnly,
		"Basemap":  s.options.Basemap,
		"Versions": pinned(),
	})
}

var pageTypes = map[string]string{
	".js":   "text/javascript; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".svg":  "image/svg+xml",
	".json": call.JSONType,
}

func (s *Server) pageFile(c *call.Call) error {
	name := strings.TrimPrefix(c.Segment("file"), "/")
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
