package api

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/measure"
)

// A join and a dissolve both compute new features, and share the parameter into and these.
const computedParams = "aggregate having properties " + changeParams

var aggregatePattern = regexp.MustCompile(`^\s*(\w+)\s*\(\s*"?(.+?)"?\s*\)\s*(?:,|$)`)

// readAggregates reads sum(a),mean(b).
func readAggregates(p *call.Params) []features.Aggregate {
	var aggregates []features.Aggregate
	rest := p.Text("aggregate")
	for rest != "" {
		match := aggregatePattern.FindStringSubmatch(rest)
		if match == nil {
			p.Fail("aggregate has %.80q; it is a list such as sum(population),mean(height)", rest)
			return nil
		}
		aggregates = append(aggregates, features.Aggregate{Function: strings.ToLower(match[1]), Property: match[2]})
		rest = rest[len(match[0]):]
	}
	return aggregates
}

// warnOfText tells that a sum or a mean leaves out the text of a property that has numbers too.
func warnOfText(c *call.Call, collection *features.Collection, aggregates []features.Aggregate) {
	w := features.Warning{Kind: "text-left-out", Message: "These properties also hold text, which was left out."}
	for _, a := range aggregates {
		p, _ := collection.Property(a.Property) // The engine refuses one that is not there.
		if (a.Function == "sum" || a.Function == "mean") && slices.Contains(p.Types, "string") {
			w.Count++
			w.Places = append(w.Places, fmt.Sprintf("%s(%.60s)", a.Function, a.Property))
		}
	}
	if w.Count > 0 {
		c.WarnInDetail(w)
	}
}

// answerComputed sends the features, which f describes, or on a POST stores them as the collection that into names.
func (s *Server) answerComputed(c *call.Call, f file, derived *features.Derived) error {
	change := readChange(&c.Query)
	if err := c.Query.Err(); err != nil {
		return err
	}
	if err := derived.HavingContext(c.Context, c.Query.Text("having")); err != nil {
		return err
	}
	storing := c.Request.Method == http.MethodPost
	names := c.Query.List("properties")
	if storing {
		// A collection measures its own features, and a stored measure would outlive an edit.
		names = slices.DeleteFunc(names, measure.IsName)
	}
	if err := derived.Choose(names); err != nil {
		return err
	}
	derived.Features = change.Of(c.Context, derived.Features)
	if storing {
		return s.storeComputed(c, derived)
	}
	return s.sendResult(c, f, derived)
}

func (s *Server) storeComputed(c *call.Call, derived *features.Derived) error {
	if c.Request.ContentLength > 0 {
		return fault.Invalid("this POST takes no body; give its parameters in the URL, as curl -X POST -G does")
	}
	into := c.Query.Text("into")
	if into == "" {
		return fault.Invalid("a POST stores the result, and needs into=NAME; to read it instead, use GET")
	}
	if err := s.admitImport(c); err != nil {
		return err
	}
	result, err := s.db.Import(c.Context, into, derived.Features, features.ImportOptions{})
	if err != nil {
		return err
	}
	return answerImport(c, into, result)
}
