package guard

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
		switch text {
		case "*":
			o.any = true
		case "none":
		default:
			origin, err := parseOrigin(text)
			if err != nil {
				return origins{}, err
			}
			o.list = append(o.list, origin)
		}
	}
	return o, nil
}

// parseOrigin returns an origin as browsers spell it, which is without the scheme's usual port.
func parseOrigin(text string) (string, error) {
	u, err := url.Parse(text)
	onlyAHost := err == nil && u.Host != "" && text == u.Scheme+"://"+u.Host
	if !onlyAHost || strings.Contains(text, "*") {
		return "", fmt.Errorf("%q is not an origin such as https://maps.example.org, or * or none", text)
	}
	switch u.Scheme {
	case "https":
		return strings.TrimSuffix(text, ":443"), nil
	case "http":
		return strings.TrimSuffix(text, ":80"), nil
	}
	return text, nil
}

func (o *origins) allow(origin string) bool { return o.any || slices.Contains(o.list, origin) }

const allowedHeaders = "Authorization, Content-Type, Content-Encoding, Content-Crs, " +
	"If-Match, If-None-Match, Last-Event-ID"

// Shared header values, which an answer then need not allocate.
var (
	anyOrigin      = []string{"*"}
	exposedHeaders = []string{
		"ETag, Location, Link, Content-Crs, Content-Disposition, Retry-After, Plat-Cache, Plat-Thinned, " +
			"Plat-Sequence, Plat-Warning, Plat-Warning-Detail",
	}
)

// ShareAcrossOrigins sets the headers that let the calling page see the answer, if it may.
func (g *Guard) ShareAcrossOrigins(answer http.Header, r *http.Request, needs Access) {
	if needs == Operate && g.writeToken == nil {
		return
	}
	origin := r.Header["Origin"]
	if g.origins.any {
		answer["Access-Control-Allow-Origin"] = anyOrigin
	} else {
		answer["Vary"] = []string{"Origin"}
		if len(origin) == 1 && g.origins.allow(origin[0]) {
			answer["Access-Control-Allow-Origin"] = origin
		}
	}
	if origin != nil {
		answer["Access-Control-Expose-Headers"] = exposedHeaders
	}
}

// Method is one that a path takes.
type Method struct {
	Name  string
	Needs Access
}

// ListMethods sets the headers that answer OPTIONS, after [Guard.ShareAcrossOrigins].
// Clients such as QGIS read Allow to offer editing.
func (g *Guard) ListMethods(answer http.Header, r *http.Request, methods []Method) {
	hasToken := g.writeToken != nil
	couldWrite := !g.readOnly && (hasToken || g.checkLocal(r) == nil)
	var allowed, crossOrigin []string
	for _, m := range methods {
		if m.Needs == Write && !couldWrite {
			continue
		}
		allowed = append(allowed, m.Name)
		if hasToken || !m.Needs.Privileged() {
			crossOrigin = append(crossOrigin, m.Name)
		}
	}
	allowed = append(allowed, http.MethodOptions)
	answer.Set("Allow", strings.Join(allowed, ", "))
	if slices.Contains(allowed, http.MethodPost) {
		answer.Set("Accept-Post", "application/geo+json, */*") // A body's format is told from its bytes.
	}
	if slices.Contains(allowed, http.MethodPatch) {
		answer.Set("Accept-Patch", "application/merge-patch+json")
	}

	if answer["Access-Control-Allow-Origin"] == nil {
		return
	}
	if len(crossOrigin) > 0 {
		answer.Set("Access-Control-Allow-Methods", strings.Join(crossOrigin, ", "))
	}
	answer.Set("Access-Control-Allow-Headers", allowedHeaders)
	answer.Set("Access-Control-Max-Age", "600")
}
