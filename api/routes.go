package api

import (
	"net/http"
	"sync"

	"github.com/gin-gonic/gin"
)

// route is one method on one path.
type route struct {
	method, path string
	handle       func(*call) error
	// params lists the query parameters that it takes, besides f.
	params string
	// formats lists the values of f that it takes, besides json.
	formats string
	needs   access
}

func (r *route) access() access {
	switch {
	case r.needs != byMethod:
		return r.needs
	case r.method == http.MethodGet:
		return read
	}
	return write
}

const (
	uploadParams = "index source-crs encoding layer id-property time-property skip-invalid"

	collectionPath = "/collections/:collection"
	itemsPath      = collectionPath + "/items"
	itemPath       = itemsPath + "/:id"
)

func (s *Server) routes() []route {
	join, dissolve := behind(s.gates.joins, timed(s.join)), behind(s.gates.joins, timed(s.dissolve))
	return []route{
		{method: "GET", path: "/", handle: s.landing, formats: "html", needs: open},
		{method: "GET", path: "/page/:file", handle: s.pageFile, needs: open},
		{method: "GET", path: "/conformance", handle: s.conformance},
		{method: "GET", path: "/api", handle: s.definition, formats: "yaml"},
		{method: "GET", path: "/healthz", handle: s.health, needs: open},
		{method: "GET", path: "/readyz", handle: s.readiness, needs: open},
		{method: "GET", path: "/metrics", handle: s.sendMetrics},
		{method: "GET", path: "/backup", handle: behind(s.gates.exports, s.backup), needs: operate},
		{method: "GET", path: "/check", handle: behind(s.gates.exports, s.check), needs: operate},

		{method: "GET", path: "/collections", handle: s.listCollections},
		{method: "GET", path: collectionPath, handle: s.getCollection},
		{method: "PATCH", path: collectionPath, handle: s.patchCollection},
		{method: "DELETE", path: collectionPath, handle: s.dropCollection},
		{method: "GET", path: collectionPath + "/queryables", handle: s.describeProperties},
		{method: "GET", path: collectionPath + "/schema", handle: s.describeProperties},
		{method: "GET", path: collectionPath + "/index", handle: s.describeIndex, params: "level bbox"},
		{method: "GET", path: collectionPath + "/export", handle: behind(s.gates.exports, s.export), params: "max-zoom", formats: "geojson ndjson csv pmtiles"},

		{method: "GET", path: itemsPath, handle: timed(s.listItems), params: itemsParams, formats: "csv"},
		{method: "POST", path: collectionPath + "/search", handle: timed(s.search), params: itemsParams, formats: "csv", needs: read},
		{method: "PUT", path: itemsPath, handle: s.upload, params: uploadParams},
		{method: "POST", path: itemsPath, handle: s.upload, params: uploadParams},
		{method: "GET", path: itemPath, handle: s.getItem, params: "crs properties"},
		{method: "PUT", path: itemPath, handle: s.putItem},
		{method: "PATCH", path: itemPath, handle: s.patchItem},
		{method: "DELETE", path: itemPath, handle: s.deleteItem},

		{method: "GET", path: collectionPath + "/nearest", handle: timed(s.nearest), params: "point wkt feature k max-distance filter exclude-self properties crs", formats: "csv"},
		{method: "GET", path: collectionPath + "/join/:right", handle: join, params: joinParams, formats: "csv"},
		{method: "POST", path: collectionPath + "/join/:right", handle: join, params: joinParams + " into"},
		{method: "GET", path: collectionPath + "/dissolve", handle: dissolve, params: dissolveParams, formats: "csv"},
		{method: "POST", path: collectionPath + "/dissolve", handle: dissolve, params: dissolveParams + " into"},

		{method: "GET", path: "/tiles/:collection/:z/:x/:y", handle: s.tile, params: tileSetParams + " color"},
		{method: "GET", path: "/tiles/:collection/tilejson.json", handle: s.tileJSON, params: tileSetParams},
		{method: "GET", path: "/tiles/:collection/style.json", handle: s.style, params: tileSetParams},
		{method: "GET", path: "/tileMatrixSets", handle: s.listMatrixSets},
		{method: "GET", path: matrixSetPath, handle: s.getMatrixSet},
		{method: "GET", path: collectionPath + "/tiles", handle: s.listTileSets},
		{method: "GET", path: tileSetPath, handle: s.getTileSet, params: tileSetParams},
		{method: "GET", path: tileSetPath + "/:z/:y/:x", handle: s.ogcTile, params: tileSetParams, formats: "mvt"},
		{method: "GET", path: "/changes", handle: s.changes},
	}
}

// quietGin keeps Gin from printing its routes. The mode is global, so it is set once.
var quietGin = sync.OnceFunc(func() { gin.SetMode(gin.ReleaseMode) })

func (s *Server) newRouter() *gin.Engine {
	quietGin()
	router := gin.New()
	// An id may hold an escaped slash. Gin's own unescaping would turn + into a space.
	router.UseEscapedPath, router.UnescapePathValues = true, false
	router.HandleMethodNotAllowed, router.RedirectTrailingSlash = true, false

	byPath := map[string][]route{}
	for _, r := range s.routes() {
		byPath[r.path], s.roots[firstSegment(r.path)] = append(byPath[r.path], r), true
		if router.Handle(r.method, r.path, s.handler(r)); r.method == http.MethodGet {
			r.method, r.needs = http.MethodHead, r.access()
			router.HEAD(r.path, s.handler(r))
		}
	}
	for path, routes := range byPath {
		router.OPTIONS(path, s.handler(route{method: "OPTIONS", path: path, params: anyParams, needs: open, handle: func(c *call) error {
			return c.listMethods(routes)
		}}))
	}
	unknown := route{method: "other", path: "unknown", params: anyParams, needs: open, handle: func(c *call) error {
		if allowed := c.Writer.Header().Get("Allow"); allowed != "" {
			return statusError(http.StatusMethodNotAllowed, "this path takes %s, not %.20q; files are sent to /collections/NAME/items", allowed, c.Request.Method)
		}
		return statusError(http.StatusNotFound, "there is nothing at %.200q; /api lists the routes", c.Request.URL.Path)
	}}
	router.NoRoute(s.handler(unknown))
	router.NoMethod(s.handler(unknown))
	return router
}
