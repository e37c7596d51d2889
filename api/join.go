package api

import (
	"cmp"
	"fmt"
	"net/http"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

const joinParams = "predicate distance k left-filter right-filter bbox exclude-self output aggregate having"

func (s *Server) join(c *call) error {
	left, errLeft := c.collection()
	right, errRight := c.read().Collection(c.segment("right"))
	p := &c.query
	q := features.JoinQuery{
		Predicate: features.Predicate(p.text("predicate")), Distance: p.metres("distance"), K: min(p.integer("k", 1, 0), maxLimit),
		LeftFilter: p.text("left-filter"), RightFilter: p.text("right-filter"), BBox: p.bbox(), ExcludeSelf: p.flag("exclude-self"),
	}
	output, aggregates := p.choice("output", "pairs", "count", "features", "overlay"), p.aggregates()
	if !p.has("output") && (aggregates != nil || p.has("into") || p.has("having")) {
		output = "features"
	}
	if err := cmp.Or(errLeft, errRight, p.err); err != nil {
		return err
	}
	join, err := features.NewJoin(left, right, q)
	if err != nil {
		return err
	}
	var derived *features.Derived
	switch {
	case output != "features" && aggregates != nil:
		return fault.Invalid("aggregate goes with output=features")
	case output == "features":
		derived, err = join.Features(c.ctx, aggregates)
	case output == "overlay":
		derived, err = join.Overlay(c.ctx)
	case p.has("having"):
		return fault.Invalid("having goes with output=features or output=overlay")
	case c.Request.Method == http.MethodPost:
		return fault.Invalid("a POST stores features: give it into=NAME, and output=features or output=overlay")
	case output == "count":
		return c.sendCount(join)
	default:
		return c.sendPairs(join, q.Predicate == features.DWithin || q.Predicate == features.Nearest)
	}
	if err != nil {
		return err
	}
	return c.deliver(derived)
}

func (c *call) sendCount(join *features.Join) error {
	count, err := join.Count(c.ctx)
	if err != nil {
		return err
	} else if c.query.text("f") == "csv" {
		return c.send(csvType, fmt.Appendf(nil, "numberMatched\r\n%d\r\n", count))
	}
	return c.send(jsonType, fmt.Appendf(nil, `{"numberMatched":%d}`+"\n", count))
}

func (c *call) sendPairs(join *features.Join, measured bool) error {
	r, count := c.reply(http.StatusOK, jsonType), 0
	// What stands before the left id, the right id and the distance, and after a pair.
	punctuation, appendID := [...]string{`{"left":`, `,"right":`, `,"distance":`, "}"}, func(dst []byte, id props.Value) []byte { return append(dst, id...) }
	table := c.query.text("f") == "csv"
	if table {
		r.contentType, punctuation, appendID = csvType, [...]string{"", ",", ",", "\r\n"}, appendCell
		if r.text("left,right"); measured {
			r.text(",distance")
		}
		r.text("\r\n")
	} else {
		r.text(`{"pairs":[`)
	}
	for pair, err := range join.Pairs(c.ctx) {
		if err = cmp.Or(err, r.flushIfFull()); err != nil {
			return err
		}
		if count++; !table {
			r.comma(count - 1)
		}
		r.out = appendID(append(r.out, punctuation[0]...), page.Record(pair.Left).ID())
		r.out = appendID(append(r.out, punctuation[1]...), page.Record(pair.Right).ID())
		if measured {
			r.out = geo.AppendNumber(append(r.out, punctuation[2]...), pair.Metres)
		}
		r.text(punctuation[3])
	}
	if !table {
		r.out = fmt.Appendf(r.out, `],"numberMatched":%d}`+"\n", count)
	}
	return r.finish()
}
