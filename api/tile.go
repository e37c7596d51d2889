package api

import (
	"encoding/hex"
	"image/color"
	"net/http"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"plat/internal/fault"
	"plat/tiles"
)

const (
	mvtType = "application/vnd.mapbox-vector-tile"

	tileSetParams = "filter properties v"
)

func (c *call) layers() tiles.Layers {
	return tiles.Layers{Collections: strings.Split(c.segment("collection"), ","), Filter: c.query.text("filter"), Properties: c.query.list("properties")}
}

func (s *Server) tile(c *call) error {
	row := c.segment("y")
	suffix := strings.TrimLeft(row, "-0123456789")
	request := tiles.Request{Layers: c.layers()}
	switch suffix {
	case ".mvt":
		if c.query.has("color") {
			return fault.Invalid("color is for .png tiles; a vector tile is coloured by its style")
		}
	case ".png":
		request.Format, request.Color = tiles.PNG, c.query.color()
	case "@2x.png":
		request.Format, request.Color = tiles.PNG2x, c.query.color()
	default:
		return fault.Invalid("a tile's path ends in zoom/column/row and .mvt, .png or @2x.png, such as /0/0/0.mvt")
	}
	return c.sendTile(request, c.Param("z"), c.Param("x"), strings.TrimSuffix(row, suffix))
}

// Shared header values, which a cached tile then need not allocate.
var (
	revalidate     = []string{"no-cache"}
	varyByEncoding = []string{"Accept-Encoding"}
	mvtHeader      = []string{mvtType}
	pngHeader      = []string{"image/png"}
	cacheOutcomes  = map[bool][]string{true: {"hit"}, false: {"miss"}}
)

func (c *call) sendTile(request tiles.Request, z, x, y string) error {
	var errZ, errX, errY error
	request.Z, errZ = strconv.Atoi(z)
	request.X, errX = strconv.Atoi(x)
	request.Y, errY = strconv.Atoi(y)
	if errZ != nil || errX != nil || errY != nil {
		return fault.Invalid("a tile's zoom, column and row are whole numbers, not %.20q, %.20q and %.20q", z, x, y)
	} else if c.query.err != nil {
		return c.query.err
	}
	if request.Format == tiles.GzippedVector && !c.acceptsGzip() {
		request.Format = tiles.Vector
	}
	tile, cached, err := c.server.tiles.Tile(c.ctx, request)
	if err != nil {
		return err
	}
	c.server.metrics.tiles[cached].Inc()
	header := c.Writer.Header()
	header["Cache-Control"], header["Plat-Cache"] = revalidate, cacheOutcomes[cached]
	if header["Vary"] == nil {
		header["Vary"] = varyByEncoding
	} else {
		header.Add("Vary", varyByEncoding[0])
	}
	if tile.Thinned != "" {
		header["Plat-Thinned"] = []string{tile.Thinned}
	}
	if c.notModified(tile.Version) {
		return nil
	} else if len(tile.Data) == 0 {
		c.Status(http.StatusNoContent)
		return nil
	}
	header["Content-Type"], header["Content-Length"] = mvtHeader, []string{strconv.Itoa(len(tile.Data))}
	switch request.Format {
	case tiles.GzippedVector:
		header["Content-Encoding"] = gzipEncoding
	case tiles.PNG, tiles.PNG2x:
		header["Content-Type"] = pngHeader
	}
	return c.write(c.Writer, tile.Data)
}

// color reads a CSS colour's name, or 3, 6 or 8 hexadecimal digits.
func (p *params) color() color.NRGBA {
	text := strings.ToLower(strings.TrimPrefix(p.text("color"), "#"))
	if named, found := colornames.Map[text]; found || !p.has("color") {
		return color.NRGBA(named)
	}
	if len(text) == 3 {
		text = string([]byte{text[0], text[0], text[1], text[1], text[2], text[2]})
	}
	channels, err := hex.DecodeString(text)
	if err != nil || len(channels) != 3 && len(channels) != 4 {
		p.fail("color is %.40q; it must be a name such as teal, or hexadecimal such as ff8800", p.text("color"))
		return color.NRGBA{}
	}
	channels = append(channels, 0xff)
	return color.NRGBA{R: channels[0], G: channels[1], B: channels[2], A: channels[3]}
}
