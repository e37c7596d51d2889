package guard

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
	onTheWeb := err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != ""
	if !onTheWeb || u.User != nil || strings.ContainsAny(text, "?#") {
		return "", "", fmt.Errorf("the base URL %.200q is not one such as https://example.org/maps", text)
	}
	prefix = strings.TrimRight(u.EscapedPath(), "/")
	return u.Scheme + "://" + u.Host + prefix, prefix, nil
}

// Prefix returns the escaped path of the configured base URL, with no slash last. It is empty if there is none.
func (g *Guard) Prefix() string { return g.prefix }

// Base returns the URL of the server as its client sees it, with no slash last.
func (g *Guard) Base(r *http.Request) string {
	if g.base != "" {
		return g.base
	}
	scheme := "http"
	if r.TLS != nil {
		scheme = "https"
	}
	if g.fromTrustedProxy(r) {
		proto := cmp.Or(forwarded(r, "proto"), scheme)
		host := cmp.Or(forwarded(r, "host"), r.Host)
		path := strings.TrimPrefix(forwarded(r, "prefix"), "/")
		if base, _, err := parseBase(proto + "://" + host + "/" + path); err == nil {
			return base
		}
	}
	return scheme + "://" + r.Host
}

// Client returns the caller's address, for the log.
func (g *Guard) Client(r *http.Request) string {
	if g.fromTrustedProxy(r) {
		return cmp.Or(forwarded(r, "for"), r.RemoteAddr)
	}
	return r.RemoteAddr
}

// Remote reports whether the client may be on another machine.
func Remote(r *http.Request) bool { return fromAnotherMachine(r) || relayed(r) }

func fromAnotherMachine(r *http.Request) bool {
	peer, err := netip.ParseAddrPort(r.RemoteAddr)
	return err == nil && !peer.Addr().IsLoopback()
}

var relayHeaders = []string{"Forwarded", "Via", "X-Real-Ip", "X-Client-Ip", "True-Client-Ip", "Cf-Connecting-Ip"}

// relayed reports whether the request bears a proxy's marks, trusted or not.
func relayed(r *http.Request) bool {
	for name := range r.Header {
		if strings.HasPrefix(name, "X-Forwarded-") || slices.Contains(relayHeaders, name) {
			return true
		}
	}
	return false
}

func (g *Guard) fromTrustedProxy(r *http.Request) bool {
	if len(g.proxies) == 0 {
		return false
	}
	peer, err := netip.ParseAddrPort(r.RemoteAddr)
	if err != nil {
		return false
	}
	address := peer.Addr().Unmap()
	return slices.ContainsFunc(g.proxies, func(p netip.Prefix) bool { return p.Contains(address) })
}

// forwarded returns what the nearest proxy says of "proto", "host", "prefix" or "for".
func forwarded(r *http.Request, what string) string {
	if value := lastInList(r, "X-Forwarded-"+what); value != "" {
		return value
	}
	for pair := range strings.SplitSeq(lastInList(r, "Forwarded"), ";") {
		name, value, _ := strings.Cut(strings.TrimSpace(pair), "=")
		if strings.EqualFold(name, what) {
			return strings.Trim(value, `"`)
		}
	}
	return ""
}

// lastInList returns a header's last value. Earlier ones may be the client's own.
func lastInList(r *http.Request, header string) string {
	all := strings.Join(r.Header.Values(header), ",")
	lastComma := strings.LastIndexByte(all, ',')
	return strings.TrimSpace(all[lastComma+1:])
}
