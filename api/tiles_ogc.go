package api

import (
	"math"
	"strconv"

	"plat/api/internal/call"
	"plat/tiles"
)

// OGC API Tiles, for the one tile matrix set that web maps use.
const (
	matrixSet     = "WebMercatorQuad"
	matrixSetURI  = "http://www.opengis.net/def/tilematrixset/OGC/1.0/" + matrixSet
	matrixSetPath = "/tileMatrixSets/" + matrixSet
	tileSetPath   = collectionPath + "/tiles/" + matrixSet
	halfMap       = math.Pi * call.MercatorRadius
)

func (s *Server) listMatrixSets(c *call.Call) error {
	set := object{
		"id":    matrixSet,
		"uri":   matrixSetURI,
		"crs":   call.EPSG3857.URI,
		"links": []call.Link{c.Link("self", matrixSetPath, call.JSONType, "")},
	}
	return c.SendJSON(object{"tileMatrixSets": []object{set}})
}

func (s *Server) getMatrixSet(c *call.Call) error {
	const (
		tilePixels    = 256
		standardPixel = 0.00028 // In metres.
	)
	var matrices []object
	for z := range tiles.MaxZoom + 1 {
		cell := 2 * halfMap / tilePixels / math.Exp2(float64(z))
		matrices = append(matrices, object{
			"id":               strconv.Itoa(z),
			"scaleDenominator": cell / standardPixel,
			"cellSize":         cell,
			"pointOfOrigin":    []float64{-halfMap, halfMap},
			"tileWidth":        tilePixels,
			"tileHeight":       tilePixels,
			"matrixWidth":      1 << z,
			"matrixHeight":     1 << z,
		})
	}
	return c.SendJSON(object{
		"id":                matrixSet,
		"uri":               matrixSetURI,
		"crs":               call.EPSG3857.URI,
		"orderedAxes":       []string{"X", "Y"},
		"tileMatrices":      matrices,
		"wellKnownScaleSet": "http://www.opengis.net/def/wkss/OGC/1.0/GoogleMapsCompatible",
	})
}

func (s *Server) listTileSets(c *call.Call) error {
	set, err := describeTileSet(c)
	if err != nil {
		return err
	}
	return c.SendJSON(object{"tilesets": []object{set}, "links": []call.Link{c.SelfLink(call.JSONType)}})
}

func (s *Server) getTileSet(c *call.Call) error {
	set, err := describeTileSet(c)
	if err != nil {
		return err
	}
	return c.SendJSON(set)
}

// ogcTile has the row before the column in its path.
func (s *Server) ogcTile(c *call.Call) error {
	request := tiles.Request{Layers: readLayers(c)}
	return s.sendTile(c, request, c.RawSegment("z"), c.RawSegment("x"), c.RawSegment("y"))
}

func describeTileSet(c *call.Call) (object, error) {
	doc, err := tiles.Describe(c.Snapshot(), readLayers(c))
	if err != nil {
		return nil, err
	}
	var layers []object
	for _, layer := range doc.Layers {
		layers = append(layers, object{"id": layer.ID, "dataType": "vector"})
	}
	west, south, east, north := doc.Bounds[0], doc.Bounds[1], doc.Bounds[2], doc.Bounds[3]
	var limits []object
	for z := range tiles.MaxZoom + 1 {
		limits = append(limits, object{
			"tileMatrix": strconv.Itoa(z),
			"minTileCol": tileColumn(west, z),
			"maxTileCol": tileColumn(east, z),
			"minTileRow": tileRow(north, z),
			"maxTileRow": tileRow(south, z),
		})
	}
	path := collectionURL(c.CollectionName()) + "/tiles/" + matrixSet
	tileURL := c.Base() + path + "/{tileMatrix}/{tileRow}/{tileCol}" + tileQuery(c)
	return object{
		"title":               doc.Name,
		"dataType":            "vector",
		"crs":                 call.EPSG3857.URI,
		"tileMatrixSetURI":    matrixSetURI,
		"tileMatrixSetLimits": limits,
		"layers":              layers,
		"boundingBox":         object{"lowerLeft": doc.Bounds[:2], "upperRight": doc.Bounds[2:], "crs": call.CRS84.URI},
		"links": []call.Link{
			c.Link("self", path, call.JSONType, ""),
			c.Link(ogcRel+"tiling-scheme", matrixSetPath, call.JSONType, ""),
			{Href: tileURL, Rel: "item", Type: mvtType, Templated: true},
		},
	}, nil
}

func tileColumn(lon float64, zoom int) int {
	columns := 1 << zoom
	column := int((lon + 180) / 360 * float64(columns))
	return min(column, columns-1)
}

func tileRow(lat float64, zoom int) int {
	rows := 1 << zoom
	_, y := call.EPSG3857.FromLonLat(0, lat)
	row := int((1 - y/halfMap) / 2 * float64(rows))
	return min(max(row, 0), rows-1)
}
