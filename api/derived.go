package api

import (
	"net/http"
	"regexp"
	"strings"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/store/page"
)

var aggregatePattern = regexp.MustCompile(`^\s*(\w+)\s*\(\s*"?(.+?)"?\s*\)\s*(?:,|$)`)

// aggregates reads sum(a),mean(b).
func (p *params) aggregates() (list []features.Aggregate) {
	for rest := p.text("aggregate"); rest != ""; {
		match := aggregatePattern.FindStringSubmatch(rest)
		if match == nil {
			p.fail("aggregate has %.80q; it is a list such as sum(population),mean(height)", rest)
			return nil
		}
		list, rest = append(list, features.Aggregate{Function: strings.ToLower(match[1]), Property: match[2]}), rest[len(match[0]):]
	}
	return list
}

// deliver streams computed features or, on a POST, stores them as the collection that into names.
func (c *call) deliver(derived *features.Derived) error {
	if err := derived.Having(c.query.text("having")); err != nil {
		return err
	}
	if c.Request.Method == http.MethodPost {
		return c.store(derived)
	}
	w := c.writeFeatures(view{}, func() []string { return derived.Properties })
	for batch, err := range derived.Features {
		for i := 0; i < len(batch) && err == nil; i++ {
			id, _ := batch[i].ID.MarshalJSON() // It cannot fail.
			err = w.write(&page.Item{ID: id, Properties: batch[i].Properties, Geometry: flat(&batch[i].Geometry)})
		}
		if err != nil {
			return err
		}
	}
	return w.end(w.count, nil)
}

func (c *call) store(derived *features.Derived) error {
	into := c.query.text("into")
	if c.Request.ContentLength > 0 {
		return fault.Invalid("this POST takes no body; give its parameters in the URL, as curl -X POST -G does")
	} else if into == "" {
		return fault.Invalid("a POST stores the result, and needs into=NAME; to read it instead, use GET")
	}
	if err := c.refuseCondition(); err != nil {
		return err
	}
	if err := c.enter(c.server.gates.imports); err != nil {
		return err
	}
	result, err := c.server.db.Import(c.ctx, into, derived.Features, features.ImportOptions{})
	if err != nil {
		return err
	}
	return c.imported(into, result)
}
