package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/index"
	"plat/index/similar"
	"plat/internal/fault"
	"plat/internal/props"
)

type collectionDocument struct {
	ID                string       `json:"id"`
	Title             string       `json:"title"`
	Attribution       string       `json:"attribution,omitempty"`
	ItemType          string       `json:"itemType"`
	Extent            *extent      `json:"extent,omitempty"`
	CRS               []string     `json:"crs"`
	StorageCRS        string       `json:"storageCrs"`
	Count             int          `json:"count"`
	GeometryTypes     []string     `json:"geometryTypes"`
	Index             index.Kind   `json:"index,omitempty"`
	TimeProperty      string       `json:"timeProperty,omitempty"`
	TimeFormat        string       `json:"timeFormat,omitempty"`
	IndexedProperties []string     `json:"indexedProperties,omitempty"`
	SimilarityIndex   similar.Kind `json:"similarityIndex,omitempty"`
	PriorityProperty  string       `json:"priorityProperty,omitempty"`
	// Warnings is for a change of the time property or its format.
	Warnings []features.Warning `json:"warnings,omitempty"`
	// Problem says why a listed collection cannot be read.
	Problem string      `json:"problem,omitempty"`
	Links   []call.Link `json:"links"`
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

func describeCollection(c *call.Call, info features.Info) collectionDocument {
	path := collectionURL(info.Name)
	d := collectionDocument{
		ID:                info.Name,
		Title:             cmp.Or(info.Title, info.Name),
		Attribution:       info.Attribution,
		ItemType:          "feature",
		CRS:               []string{call.CRS84.URI, call.EPSG4326.URI, call.EPSG3857.URI},
		StorageCRS:        call.CRS84.URI,
		Count:             info.Count,
		GeometryTypes:     append([]string{}, info.GeometryTypes...), // Never null.
		Index:             info.Index,
		TimeProperty:      info.TimeProperty,
		TimeFormat:        info.TimeFormat,
		Warnings:          c.Warnings(),
		IndexedProperties: info.IndexedProperties,
		SimilarityIndex:   info.SimilarityIndex,
		PriorityProperty:  info.PriorityProperty,
		Links: []call.Link{
			c.Link("self", path, call.JSONType, "This collection"),
			c.Link("items", path+"/items", encode.GeoJSONType, "Its features"),
			c.Link(ogcRel+"queryables", path+"/queryables", schemaType, "The properties to filter by"),
			c.Link(ogcRel+"schema", path+"/schema", schemaType, "The features' schema"),
			statisticsLink(c, info.Name),
			c.Link(ogcRel+"tilesets-vector", path+"/tiles", call.JSONType, "Its vector tiles"),
			c.Link("tilejson", "/tiles/"+url.PathEscape(info.Name)+"/tilejson.json", call.JSONType, "TileJSON"),
		},
	}
	if info.Extent != nil {
		d.Extent = new(extent)
		d.Extent.Spatial.BBox[0] = corners(info.Extent)
		d.Extent.Spatial.CRS = call.CRS84.URI
	}
	return d
}

func (s *Server) listCollections(c *call.Call) error {
	list := []collectionDocument{}
	for _, name := range c.Snapshot().Names() {
		collection, err := c.Snapshot().Collection(name)
		if err != nil {
			unreadable := describeCollection(c, features.Info{Name: name})
			unreadable.Problem = err.Error()
			list = append(list, unreadable)
			continue
		}
		list = append(list, describeCollection(c, collection.Info()))
	}
	return c.SendJSON(object{
		"collections": list,
		"links":       []call.Link{c.Link("self", "/collections", call.JSONType, "This document")},
	})
}

func (s *Server) getCollection(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	return c.SendJSON(describeCollection(c, collection.Info()))
}

// parseSettings reads a merge patch of a collection, where null clears a setting.
// A setting may also be spelled as its upload option is.
func parseSettings(patch []byte) (settings features.Settings, err error) {
	for key, value := range props.All(patch) {
		switch name := string(key.Text()); name {
		case "title":
			settings.Title, err = textSetting[string](name, value)
		case "attribution":
			settings.Attribution, err = textSetting[string](name, value)
		case "timeProperty", "time-property":
			settings.TimeProperty, err = textSetting[string](name, value)
		case "timeFormat", "time-format":
			settings.TimeFormat, err = textSetting[string](name, value)
		case "index":
			settings.Index, err = textSetting[index.Kind](name, value)
		case "indexedProperties", "indexed-properties":
			settings.IndexedProperties, err = namesSetting(name, value)
		case "similarityIndex", "similarity-index":
			settings.SimilarityIndex, err = textSetting[similar.Kind](name, value)
		case "priorityProperty", "priority-property":
			settings.PriorityProperty, err = textSetting[string](name, value)
		default:
			err = fault.Invalid("a collection has no setting %.40s; it has title, attribution, timeProperty, "+
				"timeFormat, index, indexedProperties, similarityIndex and priorityProperty", key)
		}
		if err != nil {
			return features.Settings{}, err
		}
	}
	return settings, nil
}

func textSetting[Text ~string](name string, value props.Value) (*Text, error) {
	switch value.Type() {
	case props.Null:
		return new(Text), nil
	case props.String:
		return new(Text(value.Text())), nil
	}
	return nil, fault.Invalid("%s is a JSON %s; it must be a string, or null to clear it", name, value.Type())
}

func namesSetting(name string, value props.Value) (*[]string, error) {
	var items []json.RawMessage
	if err := json.Unmarshal(value, &items); err != nil {
		return nil, fault.Invalid(
			`%s is a JSON %s; it must be a list of names such as ["code"], or null to clear it`, name, value.Type())
	}
	names := make([]string, len(items))
	for i, item := range items {
		if props.Value(item).Type() != props.String {
			return nil, fault.Invalid("%s has %.40s; each of its items must be a property's name, as a string", name, item)
		}
		names[i] = string(props.Value(item).Text())
	}
	return &names, nil
}

func (s *Server) patchCollection(c *call.Call) error {
	patch, err := c.JSONBody()
	if err != nil {
		return err
	}
	settings, err := parseSettings(patch)
	if err != nil {
		return err
	}
	if err := c.RefuseCondition(); err != nil {
		return err
	}
	if err := s.db.Configure(c.Context, c.CollectionName(), settings); err != nil {
		return err
	}
	collection, err := c.Collection()
	if err == nil && (settings.TimeProperty != nil || settings.TimeFormat != nil) {
		warnings, _ := collection.TimeWarnings(c.Context) // The change is made, and cannot fail any more.
		for _, w := range warnings {
			c.Warn(w)
		}
	}
	return s.getCollection(c)
}

func (s *Server) dropCollection(c *call.Call) error {
	if err := c.RefuseCondition(); err != nil {
		return err
	}
	if err := s.db.Drop(c.Context, c.CollectionName()); err != nil {
		return err
	}
	c.SetStatus(http.StatusNoContent)
	return nil
}
