package api

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/gin-gonic/gin"

	"plat/api/internal/call"
	"plat/api/internal/guard"
	"plat/api/internal/metrics"
	"plat/api/internal/problem"
)

// router finds a request's route. To the route table it adds HEAD, OPTIONS, and the answers for what is not there.
type router struct {
	engine  *gin.Engine
	service *call.Service
	metrics *metrics.Metrics
	// roots has each route's first segment.
	roots map[string]bool
}

// quietGin keeps Gin from printing its routes. The mode is global, so it is set once.
var quietGin = sync.OnceFunc(func() { gin.SetMode(gin.ReleaseMode) })

func newRouter(routes []route, m *metrics.Metrics, service *call.Service) *router {
	quietGin()
	engine := gin.New()
	// An id may hold an escaped slash. Gin's own unescaping would turn + into a space.
	engine.UseEscapedPath = true
	engine.UnescapePathValues = false
	engine.HandleMethodNotAllowed = true
	engine.RedirectTrailingSlash = false
	rt := &router{engine: engine, service: service, metrics: m, roots: map[string]bool{}}

	methodsByPath := map[string][]guard.Method{}
	add := func(method string, r route) {
		r.needs = r.access()
		r.method = method
		engine.Handle(method, r.path, rt.handler(r))
		methodsByPath[r.path] = append(methodsByPath[r.path], guard.Method{Name: method, Needs: r.needs})
	}
	for _, r := range routes {
		rt.roots[firstSegment(r.path)] = true
		add(r.method, r)
		if r.method == http.MethodGet {
			add(http.MethodHead, r)
		}
	}
	for path, methods := range methodsByPath {
		listMethods := func(c *call.Call) error {
			service.Guard.ListMethods(c.Writer.Header(), c.Request, methods)
			c.SetStatus(http.StatusOK)
			return nil
		}
		options := route{method: "OPTIONS", path: path, handle: listMethods, params: call.AnyParams, needs: guard.Open}
		engine.OPTIONS(path, rt.handler(options))
	}
	unknown := route{method: "other", path: "unknown", handle: refuseUnknown, params: call.AnyParams, needs: guard.Open}
	engine.NoRoute(rt.handler(unknown))
	engine.NoMethod(rt.handler(unknown))
	return rt
}

func (rt *router) handler(r route) gin.HandlerFunc {
	return rt.service.Handler(call.Endpoint{
		Handle: r.handle,
		Needs:  r.access(),
		Takes: call.Accepted{
			Names:   strings.Fields(r.params),
			Formats: strings.Fields(r.formats + " json"),
			Reads:   r.access() != guard.Write && r.params != call.AnyParams,
		},
		Record: rt.metrics.Recorder(r.method, routeLabel(r.path)),
	})
}

func refuseUnknown(c *call.Call) error {
	// Gin has set Allow if the path takes other methods.
	if allowed := c.Writer.Header().Get("Allow"); allowed != "" {
		return problem.New(http.StatusMethodNotAllowed,
			"this path takes %s, not %.20q; files are sent to /collections/NAME/items", allowed, c.Request.Method)
	}
	return problem.New(http.StatusNotFound, "there is nothing at %.200q; /api lists the routes", c.Request.URL.Path)
}

// routeLabel spells a path as openapi.yaml does.
func routeLabel(path string) string {
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if name := strings.TrimLeft(segment, ":*"); name != segment {
			segments[i] = "{" + name + "}"
		}
	}
	return strings.Join(segments, "/")
}

func (rt *router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if prefix := rt.service.Guard.Prefix(); prefix != "" {
		r = rt.withoutPrefix(r, prefix)
	}
	rt.engine.ServeHTTP(w, r)
}

// withoutPrefix takes the base URL's path off a request, for proxies that leave it on.
func (rt *router) withoutPrefix(r *http.Request, prefix string) *http.Request {
	rest, found := strings.CutPrefix(r.URL.EscapedPath(), prefix)
	wholeSegments := rest == "" || rest[0] == '/'
	if !found || !wholeSegments {
		return r
	}
	// The prefix may be /tiles or /api, and the proxy may have taken it off already.
	restIsRoute := rt.roots[firstSegment(rest)]
	prefixIsRoute := rest == "" && rt.roots[prefix[1:]]
	if !restIsRoute || prefixIsRoute {
		return r
	}
	u := *r.URL
	u.RawPath = cmp.Or(rest, "/")
	u.Path, _ = url.PathUnescape(u.RawPath) // EscapedPath is always well-formed.
	inner := *r
	inner.URL = &u
	return &inner
}

func firstSegment(path string) string {
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return first
}
