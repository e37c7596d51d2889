package api

import (
	"net/http"
	"strings"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/internal/fault"
)

const joinParams = "predicate distance k left-filter right-filter bbox exclude-self output keep " +
	computedParams + " " + call.ExplainParams

func (s *Server) join(c *call.Call) error {
	left, err := c.Collection()
	if err != nil {
		return err
	}
	right, err := c.Snapshot().Collection(c.Segment("right"))
	if err != nil {
		return err
	}
	p := &c.Query
	q := features.JoinQuery{
		Predicate:   features.Predicate(p.Text("predicate")),
		Distance:    p.Metres("distance"),
		K:           min(p.Integer("k", 1, 0), maxLimit),
		LeftFilter:  p.Text("left-filter"),
		RightFilter: p.Text("right-filter"),
		BBox:        p.BBox(),
		Heights:     p.Heights(),
		ExcludeSelf: p.Flag("exclude-self"),
	}
	output := p.Choice("output", "pairs", "count", "features", "overlay")
	aggregates := readAggregates(p)
	keep := features.AllParts
	if p.Has("keep") {
		keep = features.Parts(p.Choice("keep", "polygons", "lines", "points"))
	}
	if err := p.Err(); err != nil {
		return err
	}
	if err := c.ExplainIfAsked(); err != nil {
		return err
	}
	impliesFeatures := aggregates != nil || p.Has("into") || askingForFeatures(c) != ""
	if impliesFeatures && !p.Has("output") {
		output = "features"
	}
	if p.Has("keep") && !p.Has("output") {
		output = "overlay"
	}
	if p.Has("keep") && output != "overlay" && output != "count" {
		return fault.Invalid("keep goes with output=overlay, or with output=count to count the overlay's features")
	}

	join, err := features.NewJoin(left, right, q)
	if err != nil {
		return err
	}
	if output != "features" && aggregates != nil {
		return fault.Invalid("aggregate goes with output=features")
	}
	var derived *features.Derived
	kind := "join"
	switch output {
	case "features":
		derived, err = join.Features(c.Context, aggregates)
	case "overlay":
		kind = "overlay"
		derived, err = join.OverlayKeeping(c.Context, keep)
	default:
		return sendMatches(c, join, output, q.Predicate, keep)
	}
	if err != nil {
		return err
	}
	warnOfText(c, right, aggregates)
	return s.answerComputed(c, resultFile(kind, left, right), derived)
}

// askingForFeatures names a parameter of the request that means nothing for pairs or a count, if there is one.
func askingForFeatures(c *call.Call) string {
	for name := range strings.FieldsSeq("having properties " + changeParams) {
		if c.Query.Has(name) {
			return name
		}
	}
	if wantsFile(c) {
		return "f=" + c.Query.Format()
	}
	return ""
}

// sendMatches answers with the outputs that are not features: the pairs, or their count.
func sendMatches(
	c *call.Call, join *features.Join, output string, predicate features.Predicate, keep features.Parts,
) error {
	if name := askingForFeatures(c); name != "" {
		return fault.Invalid("%s goes with output=features or output=overlay", name)
	}
	if c.Request.Method == http.MethodPost {
		return fault.Invalid("a POST stores features: give it into=NAME, and output=features or output=overlay")
	}
	if keep != features.AllParts {
		return sendOverlayCount(c, join, keep)
	}
	if c.IsHead() {
		return encode.SendHead(c, call.JSONType)
	}
	if output == "pairs" {
		measured := predicate == features.DWithin || predicate == features.Nearest
		return encode.Pairs(c, join.Pairs(c.Context), measured)
	}
	count, err := join.Count(c.Context)
	if err != nil {
		return err
	}
	return encode.Count(c, count)
}

// sendOverlayCount answers with the number of pairs whose intersection has those parts.
func sendOverlayCount(c *call.Call, join *features.Join, keep features.Parts) error {
	pieces, err := join.OverlayKeeping(c.Context, keep)
	if err != nil {
		return err
	}
	if c.IsHead() {
		return encode.SendHead(c, call.JSONType)
	}
	count := 0
	for batch, err := range pieces.Features {
		if err != nil {
			return err
		}
		count += len(batch)
	}
	return encode.Count(c, count)
}
