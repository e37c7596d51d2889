package api

import (
	"net/http"
	"slices"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// featureWriter writes features as a FeatureCollection or as CSV, in the form that the request asks for.
type featureWriter struct {
	*reply
	view
	// table is nil for GeoJSON.
	table *csvTable
	count int
}

// view is how each feature is to be shown.
type view struct {
	system *system
	// properties is nil for all of them.
	properties []string
	clip       *features.Box
}

// view reads the parameters crs and properties.
func (c *call) view(collection *features.Collection) (view, error) {
	v := view{system: c.query.system("crs"), properties: c.query.list("properties")}
	// The geometry and the id always come, so naming them does no harm.
	for _, name := range v.properties {
		if _, err := collection.Property(name); err != nil && !slices.Contains([]string{"id", "geometry", "geom"}, name) {
			return v, err
		}
	}
	c.Writer.Header()["Content-Crs"] = []string{"<" + v.system.uri + ">"}
	return v, c.query.err
}

func (v *view) appendGeoJSON(dst []byte, record features.Record) ([]byte, error) {
	if v.system.fromLonLat == nil && v.properties == nil && v.clip == nil {
		return record.AppendGeoJSON(dst), nil
	}
	item, err := v.item(record)
	return item.AppendGeoJSON(dst), err
}

func (v *view) item(record features.Record) (page.Item, error) {
	item := page.Record(record).Item()
	if v.clip != nil {
		clipped, err := record.Clip(*v.clip)
		if err != nil {
			return item, err
		}
		item.Geometry = flat(&clipped)
	}
	if item.Geometry = v.system.converted(item.Geometry); v.properties != nil {
		var kept props.Builder
		for name, value := range props.All(item.Properties) {
			if slices.Contains(v.properties, string(name.Text())) {
				kept.Add(name, value)
			}
		}
		item.Properties = kept.Object()
	}
	return item, nil
}

// flat opens a geometry for encoding. What it returns must not be changed.
func flat(g *features.Geometry) geo.Geometry { return *geo.Unseal((*geo.Sealed)(g)) }

// writeFeatures starts an answer. columns is called only for CSV.
func (c *call) writeFeatures(v view, columns func() []string) *featureWriter {
	w := &featureWriter{reply: c.reply(http.StatusOK, geoJSONType), view: v}
	if c.query.text("f") != "csv" {
		w.text(`{"type":"FeatureCollection","features":[`)
		return w
	}
	names := columns()
	if v.properties != nil {
		var chosen []string
		for _, name := range v.properties {
			if slices.Contains(names, name) && !slices.Contains(chosen, name) {
				chosen = append(chosen, name)
			}
		}
		names = chosen
	}
	w.contentType, w.table = csvType, newCSVTable(names)
	w.out = w.table.appendHeader(w.out)
	return w
}

func (w *featureWriter) record(record features.Record) (err error) {
	if w.table != nil {
		item, err := w.item(record)
		if err != nil {
			return err
		}
		return w.write(&item)
	}
	if err := w.next(); err != nil {
		return err
	}
	w.out, err = w.appendGeoJSON(w.out, record)
	return err
}

func (w *featureWriter) write(item *page.Item) error {
	err := w.next()
	if w.table != nil {
		w.out = w.table.appendRow(w.out, item)
	} else {
		w.out = item.AppendGeoJSON(w.out)
	}
	return err
}

// next flushes before a feature rather than after, so that the last one written can be reopened.
func (w *featureWriter) next() error {
	if w.count++; w.table == nil {
		w.comma(w.count - 1)
	}
	return w.flushIfFull()
}

// end finishes the answer. matched is left out if negative; more, unless nil, writes further members.
func (w *featureWriter) end(matched int, more func()) error {
	if w.table != nil {
		return w.finish()
	}
	if w.text(`],`); matched >= 0 {
		w.text(`"numberMatched":`)
		w.integer(matched)
		w.text(",")
	}
	w.text(`"numberReturned":`)
	if w.integer(w.count); more != nil {
		w.text(",")
		more()
	}
	w.text("}\n")
	return w.finish()
}
