package guard

import (
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"plat/api/internal/problem"
)

// Access is what a route asks of its caller. The zero value is no level, which lets a route table have a default.
type Access int

const (
	// Open routes show no data.
	Open Access = iota + 1
	// Read routes show data.
	Read
	// Write routes change it.
	Write
	// Operate needs what Write does, but changes nothing and so is allowed on a read-only server.
	Operate
)

// Privileged reports whether it takes the write token, or else the machine's own user.
func (a Access) Privileged() bool { return a == Write || a == Operate }

// Authorize returns an error unless the caller has the access that is needed.
// urlToken is the value of [TokenParam]. A challenge, if one is due, is put in answer.
func (g *Guard) Authorize(answer http.Header, r *http.Request, needs Access, urlToken string) error {
	switch {
	case needs == Open:
		return nil
	case needs == Write && g.readOnly:
		return problem.New(http.StatusForbidden, "the server is read-only; to write, start it without --read-only")
	case needs == Read && g.readToken == nil:
		return g.checkNotRebound(r)
	case needs != Read && g.writeToken == nil:
		return g.checkLocal(r)
	}

	writer, reader := g.identify(r, urlToken)
	switch {
	case needs == Read && (writer || reader):
		return nil
	case writer:
		return g.checkOriginMayWrite(r)
	case reader:
		return problem.New(http.StatusForbidden, "the token allows only reading; this needs the write token")
	}

	answer.Set("WWW-Authenticate", `Bearer realm="plat"`)
	if needs == Read {
		return problem.New(http.StatusUnauthorized,
			"the token is missing or wrong; send Authorization: Bearer TOKEN, or the read token as %s=TOKEN", TokenParam)
	}
	return problem.New(http.StatusUnauthorized, "the write token is missing or wrong; send Authorization: Bearer TOKEN")
}

func (g *Guard) checkOriginMayWrite(r *http.Request) error {
	origin := r.Header.Get("Origin")
	if g.sameOrigin(r) || g.origins.allow(origin) {
		return nil
	}
	return problem.New(http.StatusForbidden, "pages from %.100q may not write; list that origin in --cors-origins", origin)
}

// checkLocal lets a request write without a token only if it is surely from the
// machine's own user: not relayed, and not made by another site's page.
func (g *Guard) checkLocal(r *http.Request) error {
	var reason string
	switch {
	case g.exposure != "":
		reason = g.exposure
	case fromAnotherMachine(r):
		reason = "the request is from another machine"
	case relayed(r):
		reason = "the request came through a proxy"
	case !namesLoopback(r):
		reason = "the request's Host is not localhost or a loopback address"
	case !g.sameOrigin(r):
		reason = "the request is from another site's page"
	default:
		return nil
	}
	return problem.New(http.StatusForbidden,
		"writes, backups and checks are off, because %s and the server has no write token; %s", reason, howToEnableWrites)
}

// checkNotRebound keeps a page that may not read from doing so by pointing its own name at loopback.
func (g *Guard) checkNotRebound(r *http.Request) error {
	if g.origins.any || g.exposure != "" || namesLoopback(r) {
		return nil
	}
	return problem.New(http.StatusForbidden,
		"the request's Host is not localhost or a loopback address; behind a proxy, set --base-url")
}

func namesLoopback(r *http.Request) bool {
	site := url.URL{Host: r.Host}
	host := strings.ToLower(strings.TrimSuffix(site.Hostname(), "."))
	if host == "localhost" || strings.HasSuffix(host, ".localhost") {
		return true
	}
	address, err := netip.ParseAddr(host)
	return err == nil && address.IsLoopback()
}

// sameOrigin is true unless a browser says that another site made the request.
func (g *Guard) sameOrigin(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return false
	}
	origin := r.Header.Get("Origin")
	if origin == "" {
		return true
	}
	namesHost := strings.EqualFold(origin, "http://"+r.Host) || strings.EqualFold(origin, "https://"+r.Host)
	return namesHost || strings.HasPrefix(g.Base(r)+"/", origin+"/")
}
