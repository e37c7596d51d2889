package geoparquet

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/typed"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
)

const maxMetadataBytes = 4 << 20

// geoMetadata is the value of the footer's key "geo".
type geoMetadata struct {
	Primary string               `json:"primary_column"`
	Columns map[string]geoColumn `json:"columns"`
}

type geoColumn struct {
	Encoding string `json:"encoding"`
	// System is PROJJSON, or WKT in early versions. Left out it means lon/lat, and null that it is not known.
	System   json.RawMessage `json:"crs"`
	Edges    string          `json:"edges"`
	Covering struct {
		// Box has the path of the field for each side.
		Box map[string][]string `json:"bbox"`
	} `json:"covering"`
}

// gdalMetadata is the value of the key "gdal:schema".
type gdalMetadata struct {
	ID      string `json:"fid"`
	Columns map[string]struct {
		Subtype string `json:"subtype"`
	} `json:"columns"`
}

func (f *footer) geo() (m geoMetadata, err error) {
	text := f.value("geo")
	if len(text) > maxMetadataBytes {
		return m, fault.New(fault.ErrTooLarge, "the GeoParquet metadata are over %d MB", maxMetadataBytes>>20)
	}
	if err := json.Unmarshal([]byte(cmp.Or(text, "{}")), &m); err != nil {
		return m, damaged("its geo metadata cannot be read: %.200s", err)
	}
	return m, nil
}

// gdal returns what it can, since the table makes sense without.
func (f *footer) gdal() (m gdalMetadata) {
	if text := f.value("gdal:schema"); len(text) <= maxMetadataBytes {
		_ = json.Unmarshal([]byte(text), &m)
	}
	return m
}

// covers reports whether a field only repeats the bounds of a geometry.
func (m geoMetadata) covers(field *node) bool {
	if field.shape != structShape || field.child("xmin") == nil {
		return false
	}
	for _, c := range m.Columns {
		if path := c.Covering.Box["xmin"]; len(path) == 2 && path[0] == field.name {
			return true
		}
	}
	return false
}

// unknownSystem is how Parquet's own types spell what the geo metadata do as null.
const unknownSystem = "srid:0"

// systemText returns "" for lon/lat.
func (c geoColumn) systemText() string {
	text := string(c.System)
	if text == "null" {
		return unknownSystem
	}
	_ = json.Unmarshal(c.System, &text) // Only a string changes it.
	return text
}

// readSystem returns nil for lon/lat.
func (f *footer) readSystem(text string, warnings *chunk.Warnings) (*crs.System, error) {
	if text == "" {
		return nil, nil
	}
	if text == unknownSystem {
		warnings.Add(typed.NoSystem, nil)
		return nil, nil
	}
	if code, found := strings.CutPrefix(text, "srid:"); found {
		text = "EPSG:" + code
	} else if key, found := strings.CutPrefix(text, "projjson:"); found {
		text = cmp.Or(f.value(key), key)
	}
	system, err := chunk.ParseCRS(text, warnings)
	if err != nil {
		return nil, fmt.Errorf("the geometry column's coordinate system, which source-crs overrides: %w", err)
	}
	return system, nil
}
