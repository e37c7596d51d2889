package encode

import (
	"fmt"
	"iter"
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// Count answers with a number of matches alone.
func Count(c *call.Call, count int) error {
	if WantsCSV(c) {
		return c.Send(CSVType, fmt.Appendf(nil, "numberMatched\r\n%d\r\n", count))
	}
	r := c.Reply(http.StatusOK, call.JSONType)
	r.Text(`{"numberMatched":`)
	r.Integer(count)
	return finishExplained(c, r)
}

// Pairs answers with the ids that a join matched and, if measured, their distances.
func Pairs(c *call.Call, pairs iter.Seq2[features.Pair, error], measured bool) error {
	if WantsCSV(c) {
		return pairTable(c, pairs, measured)
	}
	r := c.Reply(http.StatusOK, call.JSONType)
	r.Text(`{"pairs":[`)
	count := 0
	for pair, err := range pairs {
		if err != nil {
			return err
		}
		if err := r.FlushIfFull(); err != nil {
			return err
		}
		separate(r, count)
		count++
		r.Text(`{"left":`)
		r.Bytes(page.Record(pair.Left).ID())
		r.Text(`,"right":`)
		r.Bytes(page.Record(pair.Right).ID())
		if measured {
			r.Text(`,"distance":`)
			r.Out = geo.AppendNumber(r.Out, pair.Metres)
		}
		r.Text("}")
	}
	r.Text(`],"numberMatched":`)
	r.Integer(count)
	return finishExplained(c, r)
}

func pairTable(c *call.Call, pairs iter.Seq2[features.Pair, error], measured bool) error {
	r := c.Reply(http.StatusOK, CSVType)
	r.Text("left,right")
	if measured {
		r.Text(",distance")
	}
	r.Text("\r\n")
	for pair, err := range pairs {
		if err != nil {
			return err
		}
		if err := r.FlushIfFull(); err != nil {
			return err
		}
		r.Out = appendCell(r.Out, page.Record(pair.Left).ID())
		r.Text(",")
		r.Out = appendCell(r.Out, page.Record(pair.Right).ID())
		if measured {
			r.Text(",")
			r.Out = geo.AppendNumber(r.Out, pair.Metres)
		}
		r.Text("\r\n")
	}
	return r.Finish()
}
