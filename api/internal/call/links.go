package call

import (
	"encoding/json"
	"net/url"
	"strings"

	"plat/api/internal/guard"
)

// Link leads from one answer to another.
type Link struct {
	Href      string `json:"href"`
	Rel       string `json:"rel"`
	Type      string `json:"type,omitempty"`
	Title     string `json:"title,omitempty"`
	Templated bool   `json:"templated,omitempty"`
	// Body is set for a link that is followed with a POST.
	Body json.RawMessage `json:"body,omitempty"`
}

// Base returns the URL of the server as its client sees it, with no slash last.
func (c *Call) Base() string {
	if c.base == "" {
		c.base = c.service.Guard.Base(c.Request)
	}
	return c.base
}

// Link passes on a read token that came in the URL, so that the client can follow it.
func (c *Call) Link(rel, path, mediaType, title string) Link {
	if token := c.Query.Text(guard.TokenParam); token != "" {
		separator := "?"
		if strings.Contains(path, "?") {
			separator = "&"
		}
		path += separator + guard.TokenParam + "=" + url.QueryEscape(token)
	}
	return Link{Href: c.Base() + path, Rel: rel, Type: mediaType, Title: title}
}

// LinkInHeader is Link, but also sets it as the Link header.
func (c *Call) LinkInHeader(rel, path, mediaType string) Link {
	link := c.Link(rel, path, mediaType, "")
	c.setCanonical("Link", "<"+link.Href+`>; rel="`+rel+`"; type="`+mediaType+`"`)
	return link
}

// linkRoom is enough for most URLs, which are then put together without growing.
const linkRoom = 256

// SelfLink leads to the request's own URL.
func (c *Call) SelfLink(mediaType string) Link {
	href := c.appendOwnPath(make([]byte, 0, linkRoom))
	if query := c.Request.URL.RawQuery; query != "" {
		href = append(href, '?')
		href = append(href, query...)
	}
	return Link{Href: string(href), Rel: "self", Type: mediaType}
}

// URLWith returns the request's own URL with one parameter set. The value must need no escaping.
func (c *Call) URLWith(parameter, value string) string {
	if query := c.Request.URL.RawQuery; query != "" && !c.Query.Has(parameter) {
		return c.Base() + c.ownPath() + "?" + query + "&" + parameter + "=" + value
	}
	href := c.appendOwnPath(make([]byte, 0, linkRoom))
	href = append(href, '?')
	for pair := range strings.SplitSeq(c.Request.URL.RawQuery, "&") {
		escaped, _, _ := strings.Cut(pair, "=")
		name, _ := url.QueryUnescape(escaped)
		if name != "" && name != parameter {
			href = append(href, pair...)
			href = append(href, '&')
		}
	}
	href = append(href, parameter...)
	href = append(href, '=')
	href = append(href, value...)
	return string(href)
}

// appendOwnPath appends the request's URL up to its query.
func (c *Call) appendOwnPath(dst []byte) []byte {
	dst = append(dst, c.Base()...)
	return append(dst, c.ownPath()...)
}

// ownPath returns the request's path, escaped.
func (c *Call) ownPath() string {
	if c.path == "" {
		c.path = c.Request.URL.EscapedPath()
	}
	return c.path
}
