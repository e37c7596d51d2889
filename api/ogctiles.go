package api

import (
	"math"
	"net/http"
	"strconv"

	"plat/tiles"
)

// OGC API Tiles, for the one tile matrix set that web maps use.
const (
	matrixSet     = "WebMercatorQuad"
	matrixSetURI  = "http://www.opengis.net/def/tilematrixset/OGC/1.0/" + matrixSet
	matrixSetPath = "/tileMatrixSets/" + matrixSet
	halfMap       = math.Pi * mercatorRadius
	tileSetPath   = collectionPath + "/tiles/" + matrixSet
)

func (s *Server) listMatrixSets(c *call) error {
	return c.sendJSON(http.StatusOK, jsonType, object{"tileMatrixSets": []object{
		{"id": matrixSet, "uri": matrixSetURI, "crs": epsg3857, "links": []link{c.link("self", matrixSetPath, jsonType, "")}},
	}})
}

func (s *Server) getMatrixSet(c *call) error {
	const standardPixel = 0.00028
	var matrices []object
	for z := range tiles.MaxZoom + 1 {
		cell := 2 * halfMap / 256 / math.Exp2(float64(z))
		matrices = append(matrices, object{
			"id": strconv.Itoa(z), "scaleDenominator": cell / standardPixel, "cellSize": cell, "pointOfOrigin": []float64{-halfMap, halfMap},
			"tileWidth": 256, "tileHeight": 256, "matrixWidth": 1 << z, "matrixHeight": 1 << z,
		})
	}
	return c.sendJSON(http.StatusOK, jsonType, object{
		"id": matrixSet, "uri": matrixSetURI, "crs": epsg3857, "orderedAxes": []string{"X", "Y"}, "tileMatrices": matrices,
		"wellKnownScaleSet": "http://www.opengis.net/def/wkss/OGC/1.0/GoogleMapsCompatible",
	})
}

func (c *call) tileSet() (object, error) {
	doc, err := tiles.Describe(c.read(), c.layers())
	if err != nil {
		return nil, err
	}
	path := collectionURL(c.segment("collection")) + "/tiles/" + matrixSet
	item := link{Href: c.base() + path + "/{tileMatrix}/{tileRow}/{tileCol}" + c.tileQuery(), Rel: "item", Type: mvtType, Templated: true}
	var layers []object
	for _, l := range doc.Layers {
		layers = append(layers, object{"id": l.ID, "dataType": "vector"})
	}
	var limits []object
	for z := range tiles.MaxZoom + 1 {
		column := func(lon float64) int { return min(int((lon+180)/360*float64(int(1)<<z)), 1<<z-1) }
		row := func(lat float64) int {
			_, y := findSystem(epsg3857).fromLonLat(0, lat)
			return min(max(int((1-y/halfMap)/2*float64(int(1)<<z)), 0), 1<<z-1)
		}
		limits = append(limits, object{
			"tileMatrix": strconv.Itoa(z), "minTileCol": column(doc.Bounds[0]), "maxTileCol": column(doc.Bounds[2]), "minTileRow": row(doc.Bounds[3]), "maxTileRow": row(doc.Bounds[1]),
		})
	}
	return object{
		"title": doc.Name, "tileMatrixSetLimits": limits, "dataType": "vector", "crs": epsg3857, "tileMatrixSetURI": matrixSetURI, "layers": layers,
		"boundingBox": object{"lowerLeft": doc.Bounds[:2], "upperRight": doc.Bounds[2:], "crs": crs84},
		"links":       []link{c.link("self", path, jsonType, ""), c.link(ogcRel+"tiling-scheme", matrixSetPath, jsonType, ""), item},
	}, nil
}

func (s *Server) listTileSets(c *call) error {
	set, err := c.tileSet()
	if err != nil {
		return err
	}
	return c.sendJSON(http.StatusOK, jsonType, object{"tilesets": []object{set}, "links": []link{{Href: c.here(""), Rel: "self", Type: jsonType}}})
}

func (s *Server) getTileSet(c *call) error {
	set, err := c.tileSet()
	if err != nil {
		return err
	}
	return c.sendJSON(http.StatusOK, jsonType, set)
}

// ogcTile has the row before the column.
func (s *Server) ogcTile(c *call) error {
	return c.sendTile(tiles.Request{Layers: c.layers()}, c.Param("z"), c.Param("x"), c.Param("y"))
}
