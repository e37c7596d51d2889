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
func (c *Call) Base() string { return c.service.Guard.Base(c.Request) }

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

// SelfLink leads to the request's own URL.
func (c *Call) SelfLink(mediaType string) Link {
	return Link{Href: c.urlWith(c.Request.URL.RawQuery), Rel: "self", Type: mediaType}
}

// PageURL returns the request's own URL with another cursor.
func (c *Call) PageURL(cursor string) string {
	pairs := strings.Split(c.Request.URL.RawQuery, "&")
	kept := pairs[:0]
	for _, pair := range pairs {
		escaped, _, _ := strings.Cut(pair, "=")
		name, _ := url.QueryUnescape(escaped)
		if name != "" && name != "cursor" {
			kept = append(kept, pair)
		}
	}
	kept = append(kept, "cursor="+cursor)
	return c.urlWith(strings.Join(kept, "&"))
}

func (c *Call) urlWith(query string) string {
	if query == "" {
		return c.Base() + c.Request.URL.EscapedPath()
	}
	return c.Base() + c.Request.URL.EscapedPath() + "?" + query
}
