package api

import (
	"cmp"
	"net/http"
	"net/url"

	"plat/features"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/props"
)

type collectionDocument struct {
	ID            string     `json:"id"`
	Title         string     `json:"title"`
	Attribution   string     `json:"attribution,omitempty"`
	ItemType      string     `json:"itemType"`
	Extent        *extent    `json:"extent,omitempty"`
	CRS           []string   `json:"crs"`
	StorageCRS    string     `json:"storageCrs"`
	Count         int        `json:"count"`
	GeometryTypes []string   `json:"geometryTypes"`
	Index         index.Kind `json:"index,omitempty"`
	TimeProperty  string     `json:"timeProperty,omitempty"`
	// Problem says why a listed collection cannot be read.
	Problem string `json:"problem,omitempty"`
	Links   []link `json:"links"`
}

type extent struct {
	Spatial struct {
		BBox [1][]float64 `json:"bbox"`
		CRS  string       `json:"crs"`
	} `json:"spatial"`
}

// corners returns nil for a nil box.
func corners(b *features.Box) []float64 {
	if b == nil {
		return nil
	}
	return []float64{b.West, b.South, b.East, b.North}
}

func (c *call) describe(info features.Info) collectionDocument {
	path := collectionURL(info.Name)
	d := collectionDocument{
		ID: info.Name, Title: cmp.Or(info.Title, info.Name), Attribution: info.Attribution, ItemType: "feature",
		CRS: []string{crs84, epsg4326, epsg3857}, StorageCRS: crs84,
		Count: info.Count, GeometryTypes: append([]string{}, info.GeometryTypes...), Index: info.Index, TimeProperty: info.TimeProperty,
		Links: []link{
			c.link("self", path, jsonType, "This collection"),
			c.link("items", path+"/items", geoJSONType, "Its features"),
			c.link(ogcRel+"queryables", path+"/queryables", schemaType, "The properties to filter by"),
			c.link(ogcRel+"schema", path+"/schema", schemaType, "The features' schema"),
			c.link(ogcRel+"tilesets-vector", path+"/tiles", jsonType, "Its vector tiles"),
			c.link("tilejson", "/tiles/"+url.PathEscape(info.Name)+"/tilejson.json", jsonType, "TileJSON"),
		},
	}
	if info.Extent != nil {
		d.Extent = new(extent)
		d.Extent.Spatial.BBox[0], d.Extent.Spatial.CRS = corners(info.Extent), crs84
	}
	return d
}

func (s *Server) listCollections(c *call) error {
	list := []collectionDocument{}
	for _, name := range c.read().Names() {
		if collection, err := c.read().Collection(name); err == nil {
			list = append(list, c.describe(collection.Info()))
		} else {
			d := c.describe(features.Info{Name: name})
			d.Problem = err.Error()
			list = append(list, d)
		}
	}
	return c.sendJSON(http.StatusOK, jsonType, object{
		"collections": list, "links": []link{c.link("self", "/collections", jsonType, "This document")},
	})
}

func (s *Server) getCollection(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	return c.sendJSON(http.StatusOK, jsonType, c.describe(collection.Info()))
}

// parseSettings reads a merge patch of a collection, where null clears a setting.
func parseSettings(patch []byte) (settings features.Settings, err error) {
	for name, value := range props.All(patch) {
		text := new(string)
		switch string(name.Text()) {
		case "title":
			settings.Title = text
		case "attribution":
			settings.Attribution = text
		case "timeProperty", "time-property": // The second is the upload option's spelling.
			settings.TimeProperty = text
		case "index":
			settings.Index = (*index.Kind)(text)
		default:
			return settings, fault.Invalid("a collection has no setting %.40s; it has title, attribution, timeProperty and index", name)
		}
		if value.Type() == props.String {
			*text = string(value.Text())
		} else if value.Type() != props.Null {
			return settings, fault.Invalid("%s is a JSON %s; it must be a string, or null to clear it", name.Text(), value.Type())
		}
	}
	return settings, nil
}

func (s *Server) patchCollection(c *call) error {
	patch, err := c.compactBody()
	if err != nil {
		return err
	}
	settings, err := parseSettings(patch)
	if err = cmp.Or(err, c.refuseCondition()); err != nil {
		return err
	}
	if err := s.db.Configure(c.ctx, c.segment("collection"), settings); err != nil {
		return err
	}
	return s.getCollection(c)
}

func (s *Server) dropCollection(c *call) error {
	if err := c.refuseCondition(); err != nil {
		return err
	}
	c.Status(http.StatusNoContent)
	return s.db.Drop(c.ctx, c.segment("collection"))
}
