package client

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// layeredExtensions are those of the formats that keep several layers in one file.
var layeredExtensions = []string{".gpkg", ".kml", ".kmz", ".gpx", ".topojson"}

// mapExtensions are left out of a collection's name.
var mapExtensions = append([]string{
	".gz", ".zip", ".shp", ".shx", ".dbf",
	".json", ".geojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl", ".geo",
	".csv", ".tsv", ".psv", ".txt",
	".fgb", ".parquet", ".geoparquet", ".esrijson",
}, layeredExtensions...)

// CollectionName makes a collection's name of a file's: "My Roads.shp.zip" gives "My_Roads".
func CollectionName(path string) string {
	stem, _ := splitName(path)
	return nameOf(stem)
}

// LayerName makes a collection's name for one layer of a file: "roads" of "city.gpkg" gives "city_roads".
// An archive, a folder and a file without layers keep the name that [CollectionName] gives.
func LayerName(path, layer string) string {
	stem, isLayered := splitName(path)
	name := nameOf(stem)
	layer = nameOf(layer)
	if layer == "" || strings.EqualFold(layer, name) || !isLayered && !isTopoJSON(path) {
		return name
	}
	return nameOf(name + " " + layer)
}

// splitName returns a file's name without its extensions, and whether one of those is of a format with layers.
func splitName(path string) (stem string, isLayered bool) {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	stem = filepath.Base(path)
	for {
		extension := filepath.Ext(stem)
		lower := strings.ToLower(extension)
		if !slices.Contains(mapExtensions, lower) {
			return stem, isLayered
		}
		isLayered = isLayered || slices.Contains(layeredExtensions, lower)
		stem = strings.TrimSuffix(stem, extension)
	}
}

func nameOf(text string) string {
	words := strings.FieldsFunc(strings.TrimLeft(text, "."), func(r rune) bool {
		return !unicode.In(r, unicode.L, unicode.M, unicode.N) && !strings.ContainsRune("_-.", r)
	})
	return strings.Join(words, "_")
}

var topologyType = regexp.MustCompile(`"type"\s*:\s*"Topology"`)

// isTopoJSON looks at a file's start, since TopoJSON is mostly called .json. It leaves a pipe unread.
func isTopoJSON(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head, err := io.ReadAll(io.LimitReader(file, 4<<10))
	return err == nil && topologyType.Match(head)
}
