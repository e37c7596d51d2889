package api

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/props"
)

const (
	defaultLimit = 100
	maxLimit     = 10_000

	itemsParams = "bbox bbox-crs filter filter-lang filter-crs datetime properties crs clip sortby limit cursor " + anyParams
)

func (s *Server) listItems(c *call) error { return c.sendItems(features.Query{}, nil) }

// sendItems adds the parameters to q and answers it. body is that of a search, or nil.
func (c *call) sendItems(q features.Query, body []byte) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	c.query.readQuery(&q, collection)
	v, err := c.view(collection)
	if c.query.flag("clip") {
		if v.clip = q.BBox; q.BBox == nil {
			c.query.fail("clip=true needs a bbox to cut to")
		}
	}
	if err = cmp.Or(err, c.query.err); err != nil {
		return err
	}
	result, err := collection.Query(c.ctx, q)
	if err != nil {
		return err
	}
	w := c.writeFeatures(v, collection.PropertyNames)
	if w.table != nil && result.Next != "" {
		c.Header("Link", "<"+c.here(result.Next)+`>; rel="next"`)
	}
	for record, err := range result.Records() {
		if err == nil {
			err = w.record(record)
		}
		if err != nil {
			return err
		}
	}
	return w.end(result.Matched, func() {
		links := append(make([]link, 0, 2), link{Href: c.here(""), Rel: "self", Type: geoJSONType})
		if result.Next != "" {
			links = append(links, link{Href: c.here(result.Next), Rel: "next", Type: geoJSONType})
			if body != nil {
				links[1].Body = props.With(body, "cursor", props.AppendString(nil, result.Next))
			}
		}
		w.links(links...)
	})
}

func (p *params) readQuery(q *features.Query, collection *features.Collection) {
	q.BBox, q.Filter, q.FilterToLonLat = p.bbox(), p.text("filter"), p.system("filter-crs").toLonLat
	q.Limit, q.Cursor = min(p.integer("limit", 1, defaultLimit), maxLimit), p.text("cursor")
	if p.has("filter-lang") && !slices.Contains([]string{"cql2-text", "cql-text"}, p.text("filter-lang")) {
		p.fail("filter-lang is %.40q; Plat reads cql2-text", p.text("filter-lang"))
	}
	if p.has("datetime") {
		q.Since, q.Until = p.interval("datetime")
	}
	for _, key := range p.list("sortby") {
		name, descending := strings.CutPrefix(strings.TrimPrefix(key, "+"), "-")
		q.SortBy = append(q.SortBy, features.SortKey{Property: name, Descending: descending})
	}
	for _, name := range p.others {
		if _, err := collection.Property(name); err != nil && p.err == nil {
			p.err = fault.Invalid("%w, or a property's name, and %v", unknownParam(name, strings.Fields(strings.TrimSuffix(itemsParams, anyParams))), err)
		}
		if q.Equal == nil {
			q.Equal = map[string]string{}
		}
		q.Equal[name] = p.text(name)
	}
}

// interval reads an instant, or start/end where either may be open.
func (p *params) interval(name string) (start, end string) {
	// An unescaped + in a time zone arrives as a space.
	text := spaceForPlus.ReplaceAllString(p.text(name), "$1+$2")
	start, end, ranged := strings.Cut(text, "/")
	if !ranged {
		end = start
	}
	if start, end = strings.TrimPrefix(start, ".."), strings.TrimPrefix(end, ".."); start == "" && end == "" {
		p.fail("%s is %.80q; it must be a time, or start/end with at most one of them open", name, text)
	}
	return start, end
}

var spaceForPlus = regexp.MustCompile(`(:\d\d(?:\.\d+)?) (\d\d)`)
