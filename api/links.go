package api

import (
	"encoding/json"
	"net/url"
	"slices"
	"strings"

	"plat/features"
	"plat/internal/props"
)

const ogcRel = "http://www.opengis.net/def/rel/ogc/1.0/"

type link struct {
	Href      string `json:"href"`
	Rel       string `json:"rel"`
	Type      string `json:"type,omitempty"`
	Title     string `json:"title,omitempty"`
	Templated bool   `json:"templated,omitempty"`
	// Body is set for a link that is followed with a POST.
	Body json.RawMessage `json:"body,omitempty"`
}

// link passes on a read token that came in the URL, so that the client can follow it.
func (c *call) link(rel, path, mediaType, title string) link {
	if token := c.query.text(tokenParam); token != "" && strings.Contains(path, "?") {
		path += "&" + tokenParam + "=" + url.QueryEscape(token)
	} else if token != "" {
		path += "?" + tokenParam + "=" + url.QueryEscape(token)
	}
	return link{Href: c.base() + path, Rel: rel, Type: mediaType, Title: title}
}

func collectionURL(name string) string { return "/collections/" + url.PathEscape(name) }

func itemURL(collection string, id features.ID) string {
	return collectionURL(collection) + "/items/" + url.PathEscape(id.String())
}

// here returns the request's own URL, with the cursor changed if one is given.
func (c *call) here(cursor string) string {
	query := c.Request.URL.RawQuery
	if cursor != "" {
		kept := slices.DeleteFunc(strings.Split(query, "&"), func(pair string) bool {
			name, _, _ := strings.Cut(pair, "=")
			name, _ = url.QueryUnescape(name)
			return name == "" || name == "cursor"
		})
		query = strings.Join(append(kept, "cursor="+cursor), "&")
	}
	if query == "" {
		return c.base() + c.Request.URL.EscapedPath()
	}
	return c.base() + c.Request.URL.EscapedPath() + "?" + query
}

// links writes a "links" member without reflection, for the answers that must be quick.
func (r *reply) links(links ...link) {
	r.text(`"links":[`)
	for i, l := range links {
		r.comma(i)
		r.text(`{"href":`)
		r.out = props.AppendString(r.out, l.Href)
		r.out = append(append(r.out, `,"rel":"`...), l.Rel...)
		r.out = append(append(r.out, `","type":"`...), l.Type...)
		if r.text(`"`); l.Body != nil {
			r.out = append(append(r.out, `,"method":"POST","body":`...), l.Body...)
		}
		r.text("}")
	}
	r.text("]")
}
