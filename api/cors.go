package api

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// origins lists the sites whose pages may call the server.
type origins struct {
	any  bool
	list []string
}

func parseOrigins(given []string) (origins, error) {
	o := origins{any: given == nil}
	for _, text := range given {
		text = strings.ToLower(strings.TrimSuffix(strings.TrimSpace(text), "/"))
		u, err := url.Parse(text)
		switch {
		case text == "*":
			o.any = true
		case text == "none":
		case err != nil || u.Host == "" || text != u.Scheme+"://"+u.Host || strings.Contains(text, "*"):
			return o, fmt.Errorf("%q is not an origin such as https://maps.example.org, or * or none", text)
		case u.Scheme+u.Port() == "https443" || u.Scheme+u.Port() == "http80":
			o.list = append(o.list, strings.TrimSuffix(text, ":"+u.Port())) // Browsers leave these out.
		default:
			o.list = append(o.list, text)
		}
	}
	return o, nil
}

func (o *origins) allow(origin string) bool { return o.any || slices.Contains(o.list, origin) }

var (
	anyOrigin      = []string{"*"}
	exposedHeaders = []string{"ETag, Location, Link, Content-Crs, Content-Disposition, Retry-After, Plat-Cache, Plat-Thinned, Plat-Warning"}
)

// shareAcrossOrigins lets the calling page see the answer, if it may.
func (c *call) shareAcrossOrigins() {
	header, origin, o := c.Writer.Header(), c.Request.Header["Origin"], &c.server.origins
	if o.any {
		header["Access-Control-Allow-Origin"] = anyOrigin
	} else if header["Vary"] = []string{"Origin"}; len(origin) == 1 && o.allow(origin[0]) {
		header["Access-Control-Allow-Origin"] = origin
	}
	if origin != nil {
		header["Access-Control-Expose-Headers"] = exposedHeaders
	}
}

// listMethods answers OPTIONS on the routes of one path. Clients such as QGIS read Allow to offer editing.
func (c *call) listMethods(routes []route) error {
	var allowed, crossOrigin []string
	hasToken := c.server.guard.write != nil
	for _, r := range routes {
		methods := r.method
		if r.method == http.MethodGet {
			methods = "GET, HEAD"
		}
		needs := r.access()
		if needs == write && (c.server.options.ReadOnly || !hasToken && c.checkLocal() != nil) {
			continue
		}
		if allowed = append(allowed, methods); needs <= read || hasToken {
			crossOrigin = append(crossOrigin, methods)
		}
	}
	c.Header("Allow", strings.Join(append(allowed, http.MethodOptions), ", "))
	if c.Writer.Header()["Access-Control-Allow-Origin"] != nil {
		c.Header("Access-Control-Allow-Methods", strings.Join(crossOrigin, ", "))
		c.Header("Access-Control-Allow-Headers", "Authorization, Content-Type, Content-Encoding, Content-Crs, If-Match, If-None-Match, Last-Event-ID")
		c.Header("Access-Control-Max-Age", "600")
	}
	c.Status(http.StatusOK)
	return nil
}
