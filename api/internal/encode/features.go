package encode

import (
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// measuredUpTo is the stored size up to which a feature is encoded even for a HEAD, to give its Content-Length.
const measuredUpTo = 256 << 10

// Feature answers with one feature, as GeoJSON.
func Feature(c *call.Call, record features.Record, view View, links []call.Link) error {
	if c.IsHead() && page.Record(record).Bytes() > measuredUpTo {
		return c.SendHead(GeoJSONType)
	}
	r := c.Reply(http.StatusOK, GeoJSONType)
	if err := view.writeGeoJSON(c, r, record); err != nil {
		return err
	}
	reopen(r)
	writeLinks(r, links)
	r.Text("}\n")
	return r.Finish()
}

// Page answers with the result of a query on the collection.
func Page(c *call.Call, collection *features.Collection, result *features.Result, view View, links []call.Link) error {
	l := startList(c, view, collection.PropertyNames)
	for record, err := range result.Records() {
		if err != nil {
			return err
		}
		if err := l.addRecord(record); err != nil {
			return err
		}
	}
	return l.finish(result.Matched, links)
}

// Computed answers with the features that a join or a dissolve makes.
func Computed(c *call.Call, derived *features.Derived) error {
	l := startList(c, View{}, func() []string { return derived.Properties })
	for batch, err := range derived.Features {
		if err != nil {
			return err
		}
		for i := range batch {
			feature := &batch[i]
			id, _ := feature.ID.MarshalJSON() // It cannot fail.
			item := page.Item{ID: id, Properties: feature.Properties, Geometry: flat(&feature.Geometry)}
			if err := l.addItem(&item); err != nil {
				return err
			}
		}
	}
	return l.finish(l.count, nil)
}

// Neighbours answers with features of the collection, each with its distance.
func Neighbours(c *call.Call, collection *features.Collection, found []features.Neighbour, view View) error {
	if WantsCSV(c) {
		return neighbourTable(c, collection.PropertyNames(), found, view)
	}
	l := startList(c, view, nil)
	r := l.reply
	for _, neighbour := range found {
		if err := l.addRecord(neighbour.Record); err != nil {
			return err
		}
		reopen(r)
		r.Text(`"distance":`)
		r.Out = geo.AppendNumber(r.Out, neighbour.Metres)
		r.Text("}")
	}
	return l.finish(unknownCount, nil)
}

// neighbourTable gives the distance as one more property.
func neighbourTable(c *call.Call, names []string, found []features.Neighbour, view View) error {
	column := unusedName("distance", names)
	if view.Properties != nil {
		view.Properties = append(view.Properties, column)
	}
	l := startList(c, view, func() []string { return append(names, column) })
	for _, neighbour := range found {
		item, err := view.item(c, neighbour.Record)
		if err != nil {
			return err
		}
		item.Properties = props.With(item.Properties, column, geo.AppendNumber(nil, neighbour.Metres))
		if err := l.addItem(&item); err != nil {
			return err
		}
	}
	return l.finish(unknownCount, nil)
}
