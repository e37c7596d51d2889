package api

import (
	"cmp"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// parseBase returns a public URL with no slash last, and its escaped path.
func parseBase(text string) (base, prefix string, err error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || strings.ContainsAny(text, "?#") {
		return "", "", fmt.Errorf("the base URL %.200q is not one such as https://example.org/maps", text)
	}
	prefix = strings.TrimRight(u.EscapedPath(), "/")
	return u.Scheme + "://" + u.Host + prefix, prefix, nil
}

// withoutPrefix takes the base URL's path off a request, for proxies that leave it on.
func (s *Server) withoutPrefix(r *http.Request) *http.Request {
	rest, found := strings.CutPrefix(r.URL.EscapedPath(), s.prefix)
	if !found || rest != "" && rest[0] != '/' {
		return r
	}
	// The prefix may be /tiles or /api, and the proxy may have taken it off already.
	if first := firstSegment(rest); !s.roots[first] || rest == "" && s.roots[s.prefix[1:]] {
		return r
	}
	inner, u := *r, *r.URL
	u.RawPath = cmp.Or(rest, "/")
	u.Path, _ = url.PathUnescape(u.RawPath) // EscapedPath is always well-formed.
	inner.URL = &u
	return &inner
}

func firstSegment(path string) string {
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return first
}

// relayed reports whether the request bears a proxy's marks, trusted or not.
func (c *call) relayed() bool {
	for name := range c.Request.Header {
		if strings.HasPrefix(name, "X-Forwarded-") || slices.Contains(relayHeaders, name) {
			return true
		}
	}
	return false
}

var relayHeaders = []string{"Forwarded", "Via", "X-Real-Ip", "X-Client-Ip", "True-Client-Ip", "Cf-Connecting-Ip"}

func (c *call) fromTrustedProxy() bool {
	trusted := c.server.options.TrustedProxies
	if len(trusted) == 0 {
		return false
	}
	peer, err := netip.ParseAddrPort(c.Request.RemoteAddr)
	return err == nil && slices.ContainsFunc(trusted, func(p netip.Prefix) bool { return p.Contains(peer.Addr().Unmap()) })
}

// forwarded returns what the nearest proxy says of "proto", "host", "prefix" or
// "for". Earlier values in a list may be the client's own.
func (c *call) forwarded(what string) string {
	last := func(name string) string {
		all := strings.Join(c.Request.Header.Values(name), ",")
		return strings.TrimSpace(all[strings.LastIndexByte(all, ',')+1:])
	}
	if value := last("X-Forwarded-" + what); value != "" {
		return value
	}
	for pair := range strings.SplitSeq(last("Forwarded"), ";") {
		if name, value, _ := strings.Cut(strings.TrimSpace(pair), "="); strings.EqualFold(name, what) {
			return strings.Trim(value, `"`)
		}
	}
	return ""
}

// base returns the URL of the server as its client sees it, with no slash last.
func (c *call) base() string {
	if c.server.base != "" {
		return c.server.base
	}
	scheme := "http"
	if c.Request.TLS != nil {
		scheme = "https"
	}
	if c.fromTrustedProxy() {
		public := cmp.Or(c.forwarded("proto"), scheme) + "://" + cmp.Or(c.forwarded("host"), c.Request.Host) + "/" + strings.TrimPrefix(c.forwarded("prefix"), "/")
		if base, _, err := parseBase(public); err == nil {
			return base
		}
	}
	return scheme + "://" + c.Request.Host
}

// client returns the caller's address, for the log.
func (c *call) client() string {
	if c.fromTrustedProxy() {
		return cmp.Or(c.forwarded("for"), c.Request.RemoteAddr)
	}
	return c.Request.RemoteAddr
}
