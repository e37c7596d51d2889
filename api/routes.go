package api

import (
	"net/http"
	"strings"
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
}

const (
	uploadParams = "index source-crs encoding layer id-property time-property skip-invalid"

	collectionPath = "/collections/:collection"
	itemsPath      = collectionPath + "/items"
	itemPath       = itemsPath + "/:id"
)

func (s *Server) routes() []route {
	return []route{
		{method: "GET", path: "/", handle: s.landing, formats: "html"},
		{method: "GET", path: "/page/:file", handle: s.pageFile},
		{method: "GET", path: "/conformance", handle: s.conformance},
		{method: "GET", path: "/api", handle: s.definition, formats: "yaml"},
		{method: "GET", path: "/healthz", handle: s.health},
		{method: "GET", path: "/readyz", handle: s.health},

		{method: "GET", path: "/collections", handle: s.listCollections},
		{method: "GET", path: collectionPath, handle: s.getCollection},
		{method: "PATCH", path: collectionPath, handle: s.patchCollection},
		{method: "DELETE", path: collectionPath, handle: s.dropCollection},
		{method: "GET", path: collectionPath + "/queryables", handle: s.describeProperties},
		{method: "GET", path: collectionPath + "/schema", handle: s.describeProperties},
		{method: "GET", path: collectionPath + "/index", handle: s.describeIndex, params: "level bbox"},
		{method: "GET", path: collectionPath + "/export", handle: s.export, params: "max-zoom", formats: "geojson ndjson csv pmtiles"},

		{method: "GET", path: itemsPath, handle: s.listItems, params: itemsParams, formats: "csv"},
		{method: "POST", path: collectionPath + "/search", handle: s.search, params: itemsParams, formats: "csv"},
		{method: "PUT", path: itemsPath, handle: s.upload, params: uploadParams},
		{method: "POST", path: itemsPath, handle: s.upload, params: uploadParams},
		{method: "GET", path: itemPath, handle: s.getItem, params: "crs properties"},
		{method: "PUT", path: itemPath, handle: s.putItem},
		{method: "PATCH", path: itemPath, handle: s.patchItem},
		{method: "DELETE", path: itemPath, handle: s.deleteItem},

		{method: "GET", path: collectionPath + "/nearest", handle: s.nearest, params: "point wkt feature k max-distance filter exclude-self properties crs", formats: "csv"},
		{method: "GET", path: collectionPath + "/join/:right", handle: s.join, params: joinParams, formats: "csv"},
		{method: "POST", path: collectionPath + "/join/:right", handle: s.join, params: joinParams + " into"},
		{method: "GET", path: collectionPath + "/dissolve", handle: s.dissolve, params: dissolveParams, formats: "csv"},
		{method: "POST", path: collectionPath + "/dissolve", handle: s.dissolve, params: dissolveParams + " into"},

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

	methods := map[string][]string{}
	for _, r := range s.routes() {
		handler := s.handler(r)
		router.Handle(r.method, r.path, handler)
		if methods[r.path] = append(methods[r.path], r.method); r.method == http.MethodGet {
			router.HEAD(r.path, handler)
			methods[r.path] = append(methods[r.path], http.MethodHead)
		}
	}
	for path, list := range methods {
		router.OPTIONS(path, s.handler(route{method: "OPTIONS", path: path, params: anyParams, handle: func(c *call) error {
			return s.allowedMethods(c, list)
		}}))
	}
	router.NoRoute(s.handler(route{path: "unknown", params: anyParams, handle: func(c *call) error {
		return statusError(http.StatusNotFound, "there is nothing at %.200q; /api lists the routes", c.Request.URL.Path)
	}}))
	router.NoMethod(s.handler(route{path: "unknown", params: anyParams, handle: func(c *call) error {
		return statusError(http.StatusMethodNotAllowed, "this path takes %s, not %.20q", c.Writer.Header().Get("Allow"), c.Request.Method)
	}}))
	return router
}

func (s *Server) allowedMethods(c *call, methods []string) error {
	c.Header("Allow", strings.Join(methods, ", ")+", OPTIONS")
	c.Header("Access-Control-Allow-Methods", "GET, HEAD")
	c.Status(http.StatusOK)
	return nil
}
