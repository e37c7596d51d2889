package tiles

import (
	"cmp"
	"html"
	"math"
	"slices"
	"strings"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/tiles/internal/mercator"
)

// TileJSON is a TileJSON 3.0 document.
type TileJSON struct {
	Version string `json:"tilejson"`
	Name    string `json:"name"`
	// Attribution is HTML, as clients take it; a collection's text is escaped.
	Attribution string `json:"attribution,omitempty"`
	// Tiles holds URL templates, which the caller fills in.
	Tiles   []string      `json:"tiles,omitempty"`
	MinZoom int           `json:"minzoom"`
	MaxZoom int           `json:"maxzoom"`
	Bounds  [4]float64    `json:"bounds"`
	Center  [3]float64    `json:"center"`
	Layers  []VectorLayer `json:"vector_layers"`
}

// VectorLayer describes one layer of a tile set.
type VectorLayer struct {
	ID string `json:"id"`
	// Fields maps each property to Number, Boolean, String or Mixed.
	Fields map[string]string `json:"fields"`

	// distinctZoom is about the zoom from which its features are far enough apart to outline.
	distinctZoom float64
}

// mapEdge is the latitude at which the square map ends.
const mapEdge = 85.0511287798066

var wholeMap = geo.Box{MinX: -180, MinY: -mapEdge, MaxX: 180, MaxY: mapEdge}

// Describe returns the TileJSON of a tile set.
func Describe(snapshot *features.Snapshot, layers Layers) (*TileJSON, error) {
	collections, err := layers.collections(snapshot)
	if err != nil {
		return nil, err
	}
	doc := &TileJSON{Version: "3.0.0", MaxZoom: MaxZoom}
	var titles, credits []string
	extent := geo.EmptyBox()
	for i, c := range collections {
		if _, err := c.Matcher(layers.Filter); err != nil {
			return nil, err
		}
		name := layers.Collections[i]
		info := c.Info()
		layer := VectorLayer{ID: name, Fields: fields(c, layers.Properties), distinctZoom: distinctZoom(&info)}
		doc.Layers = append(doc.Layers, layer)
		titles = append(titles, cmp.Or(info.Title, name))
		credit := html.EscapeString(info.Attribution)
		if credit != "" && !slices.Contains(credits, credit) {
			credits = append(credits, credit)
		}
		if e := info.Extent; e != nil {
			bounds := geo.Box{MinX: e.West, MinY: e.South, MaxX: e.East, MaxY: e.North}
			extent = extent.Union(layers.form().Reach(bounds))
		}
	}
	doc.Name = strings.Join(titles, ", ")
	doc.Attribution = strings.Join(credits, "; ")
	doc.frame(extent)
	return doc, nil
}

// distinctZoom returns the zoom at which the features would be four pixels apart, if they were spread evenly.
func distinctZoom(info *features.Info) float64 {
	e := info.Extent
	if e == nil || info.Count <= sparse {
		return 0
	}
	west, south := mercator.Position(onMap(e.West, e.South), 0)
	east, north := mercator.Position(onMap(e.East, e.North), 0)
	pixels := 256 * math.Sqrt((east-west)*(south-north)/float64(info.Count))
	return min(max(math.Round(math.Log2(4/pixels)), 0), MaxZoom)
}

func onMap(lon, lat float64) geo.Point {
	return geo.Point{X: min(max(lon, -180), 180), Y: min(max(lat, -mapEdge), mapEdge)}
}

// fields returns the types of the wanted properties. Nil wants all of them.
func fields(c *features.Collection, wanted []string) map[string]string {
	chosen := props.Choose(wanted)
	types := map[string]string{}
	for _, p := range c.Properties() {
		if len(p.Types) > 0 && chosen.Has([]byte(p.Name)) {
			types[p.Name] = fieldType(p.Types)
		}
	}
	for _, name := range wanted {
		if isComputed(name) {
			types[name] = "Number"
		}
	}
	return types
}

func fieldType(types []string) string {
	switch {
	case len(types) > 1:
		return "Mixed"
	case types[0] == "integer" || types[0] == "number":
		return "Number"
	case types[0] == "boolean":
		return "Boolean"
	}
	return "String"
}

// frame sets the bounds, and a centre whose zoom shows them all.
func (doc *TileJSON) frame(extent geo.Box) {
	if extent.IsEmpty() {
		extent = wholeMap
	}
	low, high := onMap(extent.MinX, extent.MinY), onMap(extent.MaxX, extent.MaxY)
	doc.Bounds[0], doc.Bounds[2] = withLength(low.X, high.X, 180)
	doc.Bounds[1], doc.Bounds[3] = withLength(low.Y, high.Y, mapEdge)
	west, south := mercator.Position(low, 0)
	east, north := mercator.Position(high, 0)
	zoom := math.Floor(-math.Log2(max(east-west, south-north)))
	doc.Center = [3]float64{(low.X + high.X) / 2, (low.Y + high.Y) / 2, min(max(zoom, 0), 14)}
}

// withLength widens a range that has next to none, as far as ±limit. MapLibre asks for no tile in bounds with no area.
func withLength(low, high, limit float64) (float64, float64) {
	const margin = 1e-4 // About ten metres
	if high-low >= margin {
		return low, high
	}
	return max(low-margin, -limit), min(high+margin, limit)
}
