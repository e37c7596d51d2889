package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// access is what a route asks of its caller.
type access int

const (
	// byMethod is read for a GET, and write for the rest.
	byMethod access = iota
	// open routes show no data.
	open
	read
	write
	// operate needs what write does, but changes nothing and so is allowed on a read-only server.
	operate
)

// tokenParam carries the read token for clients that cannot set a header (RFC 6750).
const tokenParam = "access_token"

// token is a secret's hash, so that comparing takes the same time for any guess of any length. Nil is none.
type token []byte

func newToken(secret string) token {
	if secret == "" {
		return nil
	}
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

func (t token) is(other token) bool { return t != nil && subtle.ConstantTimeCompare(t, other) == 1 }

// guard holds the settings that decide who may do what.
type guard struct {
	write, read token
	// exposure says why the server may be reached by others, and is empty if it cannot.
	exposure string
}

func newGuard(o *Options) (guard, error) {
	g := guard{write: newToken(o.Token), read: newToken(o.ReadToken)}
	switch {
	case g.write.is(g.read):
		return g, errors.New("the read token is the same as the write token, so every reader could write")
	case o.Public:
		g.exposure = "the server listens beyond loopback"
	case o.BaseURL != "" || len(o.TrustedProxies) > 0:
		g.exposure = "the server is behind a proxy"
	case g.read != nil:
		g.exposure = "reads need a token"
	}
	return g, nil
}

const howToEnableWrites = "start it with a token in PLAT_TOKEN or --token-file, and send that as Authorization: Bearer TOKEN"

// authorize returns an error unless the caller has the access that the route needs.
func (c *call) authorize() error {
	g, needs := &c.server.guard, c.needs
	switch {
	case needs == open:
		return nil
	case needs == write && c.server.options.ReadOnly:
		return statusError(http.StatusForbidden, "the server is read-only; to write, start it without --read-only")
	case needs == read && g.read == nil:
		return c.checkNotRebound()
	case needs != read && g.write == nil:
		return c.checkLocal()
	}
	scheme, secret, _ := strings.Cut(c.GetHeader("Authorization"), " ")
	var bearer token
	if strings.EqualFold(scheme, "Bearer") {
		bearer = newToken(strings.TrimSpace(secret))
	}
	// URLs end up in logs, so the write token is never taken from one.
	writer, reader := g.write.is(bearer), g.read.is(bearer)
	if inURL := c.query.text(tokenParam); inURL != "" {
		// An unescaped + arrives as a space.
		reader = reader || g.read.is(newToken(inURL)) || g.read.is(newToken(strings.ReplaceAll(inURL, " ", "+")))
	}
	switch {
	case needs == read && (writer || reader):
		return nil
	case writer && !c.sameOrigin() && !c.server.origins.allow(c.GetHeader("Origin")):
		return statusError(http.StatusForbidden, "pages from %.100q may not write; list that origin in --cors-origins", c.GetHeader("Origin"))
	case writer:
		return nil
	case reader:
		return statusError(http.StatusForbidden, "the token allows only reading; this needs the write token")
	}
	c.Header("WWW-Authenticate", `Bearer realm="plat"`)
	if needs == read {
		return statusError(http.StatusUnauthorized, "the token is missing or wrong; send Authorization: Bearer TOKEN, or the read token as %s=TOKEN", tokenParam)
	}
	return statusError(http.StatusUnauthorized, "the write token is missing or wrong; send Authorization: Bearer TOKEN")
}

// checkLocal lets a request write without a token only if it is surely from the
// machine's own user: not relayed, and not made by another site's page.
func (c *call) checkLocal() error {
	reason := c.server.guard.exposure
	peer, err := netip.ParseAddrPort(c.Request.RemoteAddr)
	switch {
	case reason != "":
	case err == nil && !peer.Addr().IsLoopback():
		reason = "the request is from another machine"
	case c.relayed():
		reason = "the request came through a proxy"
	case !c.namesLoopback():
		reason = "the request's Host is not localhost or a loopback address"
	case !c.sameOrigin():
		reason = "the request is from another site's page"
	default:
		return nil
	}
	return statusError(http.StatusForbidden, "writes, backups and checks are off, because %s and the server has no write token; %s", reason, howToEnableWrites)
}

// checkNotRebound keeps a page that may not read from doing so by pointing its own name at loopback.
func (c *call) checkNotRebound() error {
	if s := c.server; s.origins.any || s.guard.exposure != "" || c.namesLoopback() {
		return nil
	}
	return statusError(http.StatusForbidden, "the request's Host is not localhost or a loopback address; behind a proxy, set --base-url")
}

func (c *call) namesLoopback() bool {
	host := strings.ToLower(strings.TrimSuffix((&url.URL{Host: c.Request.Host}).Hostname(), "."))
	address, err := netip.ParseAddr(host)
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || err == nil && address.IsLoopback()
}

// sameOrigin is true unless a browser says that another site made the request.
func (c *call) sameOrigin() bool {
	if site := c.GetHeader("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return false
	}
	origin := c.GetHeader("Origin")
	return origin == "" || strings.EqualFold(origin, "http://"+c.Request.Host) || strings.EqualFold(origin, "https://"+c.Request.Host) ||
		strings.HasPrefix(c.base()+"/", origin+"/")
}
