package api

import (
	"strings"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/shape"
	"plat/internal/props"
)

const (
	defaultLimit = 100
	maxLimit     = 10_000

	namedItemsParams = placeParams + " datetime properties crs clip sortby limit cursor " +
		changeParams + " " + call.ExplainParams
	// Any other parameter must name a property.
	itemsParams = namedItemsParams + " " + call.AnyParams
)

func (s *Server) listItems(c *call.Call) error { return sendItems(c, features.Query{}, nil) }

// sendItems adds the parameters to q and answers it. searchBody is nil unless this is a search.
func sendItems(c *call.Call, q features.Query, searchBody []byte) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	p := &c.Query
	p.YieldToProperties(func(name string) bool {
		_, err := collection.Property(name)
		return err == nil
	})
	where, err := readPlace(c, collection)
	if err != nil {
		return err
	}
	readQuery(p, where, &q)
	q.Equal = readEqualities(p, collection)
	view, err := chooseView(c, collection)
	if err != nil {
		return err
	}
	view.Change = readChange(p)
	if p.Flag("clip") {
		if where.box == nil && where.outline == nil {
			return fault.Invalid("clip=true needs a bbox to cut to")
		}
		view.Clip = where.box
		if where.outline != nil {
			view.Outline = shape.New(*where.outline)
		}
	}
	if err := p.Err(); err != nil {
		return err
	}
	if err := c.ExplainIfAsked(); err != nil {
		return err
	}

	if encode.WantsCSV(c) {
		return sendTable(c, collection, q, view)
	}
	queryables := c.LinkInHeader(ogcRel+"queryables", collectionURL(c.CollectionName())+"/queryables", schemaType)
	if c.IsHead() {
		return headOfQuery(c, collection, q, encode.GeoJSONType)
	}
	result, err := collection.Query(c.Context, q)
	if err != nil {
		return err
	}
	links := make([]call.Link, 0, 4)
	links = append(links, c.SelfLink(encode.GeoJSONType))
	// A search is no link to follow, and a table has no place for an explanation.
	if searchBody == nil && !c.Explains() {
		links = append(links, call.Link{Href: c.URLWith("f", "csv"), Rel: "alternate", Type: encode.CSVType})
	}
	links = append(links, queryables)
	if result.Next != "" {
		links = append(links, nextLink(c, result.Next, searchBody))
	}
	return encode.Page(c, collection, result, view, links)
}

// sendTable answers with a page as CSV. Even a HEAD needs the page chosen, since the link to the next is a header.
// It is the only link there, so that a client may page until the header is absent.
func sendTable(c *call.Call, collection *features.Collection, q features.Query, view encode.View) error {
	result, err := collection.Query(c.Context, q)
	if err != nil {
		return err
	}
	if result.Next != "" {
		c.SetHeader("Link", "<"+c.URLWith("cursor", result.Next)+`>; rel="next"`)
	}
	if c.IsHead() {
		return encode.SendHead(c, encode.GeoJSONType)
	}
	return encode.Page(c, collection, result, view, nil)
}

func nextLink(c *call.Call, cursor string, searchBody []byte) call.Link {
	link := call.Link{Href: c.URLWith("cursor", cursor), Rel: "next", Type: encode.GeoJSONType}
	if searchBody != nil {
		link.Body = props.With(searchBody, "cursor", props.AppendString(nil, cursor))
	}
	return link
}

func readQuery(p *call.Params, where place, q *features.Query) {
	q.BBox = where.box
	q.Heights = where.heights
	q.Filter = where.filter
	q.FilterToLonLat = where.toLonLat
	q.Limit = min(p.Integer("limit", 1, defaultLimit), maxLimit)
	q.Cursor = p.Text("cursor")
	q.Since, q.Until = p.Interval("datetime")
	for _, key := range p.List("sortby") {
		name, descending := strings.CutPrefix(strings.TrimPrefix(key, "+"), "-")
		q.SortBy = append(q.SortBy, features.SortKey{Property: name, Descending: descending})
	}
}

// readEqualities reads the parameters that name a property. It returns nil if there are none.
func readEqualities(p *call.Params, collection *features.Collection) map[string]string {
	if len(p.Others()) == 0 {
		return nil
	}
	equal := map[string]string{}
	for _, name := range p.Others() {
		if _, err := collection.Property(name); err != nil && name != "id" {
			p.Fail("%w, or a property's name, and %v", call.UnknownParam(name, strings.Fields(namedItemsParams)), err)
			return nil
		}
		equal[name] = p.Text(name)
	}
	return equal
}
