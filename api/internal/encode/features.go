package encode

import (
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/store/page"
)

// measuredUpTo is the stored size up to which a feature is encoded even for a HEAD, to give its Content-Length.
const measuredUpTo = 256 << 10

// Feature answers with one feature, as GeoJSON.
func Feature(c *call.Call, record features.Record, view View, links []call.Link) error {
	if err := view.check(c, record); err != nil {
		return err
	}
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
	if err := checkPage(c, result, &view); err != nil {
		return err
	}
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

func checkPage(c *call.Call, result *features.Result, view *View) error {
	if view.System.Curved == nil {
		return nil
	}
	for record, err := range result.Records() {
		if err != nil {
			return err
		}
		if err := view.check(c, record); err != nil {
			return err
		}
	}
	return nil
}

// Computed answers with features that are not stored, such as those that a join or a dissolve makes.
func Computed(c *call.Call, derived *features.Derived) error {
	if c.IsHead() {
		return SendHead(c, GeoJSONType)
	}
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
