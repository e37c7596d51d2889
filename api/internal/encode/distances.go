package encode

import (
	"fmt"
	"iter"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// measured is features with their distances.
type measured = iter.Seq2[features.Record, float64]

// Neighbours answers with features of the collection, each with its distance.
func Neighbours(c *call.Call, collection *features.Collection, found []features.Neighbour, view View) error {
	all := func(yield func(features.Record, float64) bool) {
		for _, neighbour := range found {
			if !yield(neighbour.Record, neighbour.Metres) {
				return
			}
		}
	}
	return sendMeasured(c, collection, all, view, nil)
}

// Similar answers a similarity search.
func Similar(c *call.Call, collection *features.Collection, result *features.SimilarResult, view View) error {
	all := func(yield func(features.Record, float64) bool) {
		for _, match := range result.Matches {
			if !yield(match.Record, match.Distance) {
				return
			}
		}
	}
	members := fmt.Appendf(nil, `"index":"%s","numberSkipped":%d,`, result.Index, result.Skipped)
	return sendMeasured(c, collection, all, view, members)
}

func sendMeasured(c *call.Call, collection *features.Collection, all measured, view View, members []byte) error {
	for record := range all {
		if err := view.check(c, record); err != nil {
			return err
		}
	}
	if WantsCSV(c) {
		return measuredTable(c, collection.PropertyNames(), all, view)
	}
	l := startList(c, view, nil)
	l.members = members
	r := l.reply
	for record, distance := range all {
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

// measuredTable gives the distance as one more property.
func measuredTable(c *call.Call, names []string, all measured, view View) error {
	column := unusedName("distance", names)
	if view.Properties != nil {
		view.Properties = append(view.Properties, column)
	}
	l := startList(c, view, func() []string { return append(names, column) })
	for record, distance := range all {
		item, err := view.item(c, record)
		if err != nil {
			return err
		}
		item.Properties = props.With(item.Properties, column, geo.AppendNumber(nil, distance))
		if err := l.addItem(&item); err != nil {
			return err
		}
	}
	return l.finish(unknownCount, nil)
}
