package encode

import (
	"fmt"
	"iter"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// Ranking is stored features, each with its distance from something.
type Ranking struct {
	all iter.Seq2[features.Record, float64]
	// members is as for a list.
	members []byte
}

// Neighbours ranks the answer to a nearest search.
func Neighbours(found []features.Neighbour) Ranking {
	all := func(yield func(features.Record, float64) bool) {
		for _, neighbour := range found {
			if !yield(neighbour.Record, neighbour.Metres) {
				return
			}
		}
	}
	return Ranking{all: all}
}

// Similar ranks the answer to a similarity search.
func Similar(result *features.SimilarResult) Ranking {
	all := func(yield func(features.Record, float64) bool) {
		for _, match := range result.Matches {
			if !yield(match.Record, match.Distance) {
				return
			}
		}
	}
	members := fmt.Appendf(nil, `"index":"%s","numberSkipped":%d,`, result.Index, result.Skipped)
	return Ranking{all: all, members: members}
}

// Check fails unless the view can show every feature. It must come before the answer begins.
func (k Ranking) Check(c *call.Call, view View) error {
	for record := range k.all {
		if err := view.check(c, record); err != nil {
			return err
		}
	}
	return nil
}

// Send answers with GeoJSON, in which the distance is a member of each feature.
func (k Ranking) Send(c *call.Call, view View) error {
	if c.IsHead() {
		return c.SendHead(GeoJSONType)
	}
	l := startList(c, view, nil)
	l.members = k.members
	r := l.reply
	for record, distance := range k.all {
		if err := l.addRecord(record); err != nil {
			return err
		}
		reopen(r)
		r.Text(`"distance":`)
		r.Out = geo.AppendNumber(r.Out, distance)
		r.Text("}")
	}
	return l.finish(unknownCount, nil)
}

// Flatten gives the features with the distance as one more property. names are the collection's.
func (k Ranking) Flatten(c *call.Call, view View, names []string) *features.Derived {
	column := unusedName("distance", names)
	all := func(yield func([]features.Feature, error) bool) {
		for record, distance := range k.all {
			item, err := view.item(c, record)
			if err != nil {
				yield(nil, err)
				return
			}
			feature := features.Feature{
				ID:         record.ID(),
				Geometry:   features.Geometry(geo.Seal(item.Geometry)),
				Properties: props.With(item.Properties, column, geo.AppendNumber(nil, distance)),
			}
			if !yield([]features.Feature{feature}, nil) {
				return
			}
		}
	}
	return &features.Derived{Properties: append(view.columns(names), column), Features: all}
}
