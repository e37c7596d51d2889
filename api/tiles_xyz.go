package api

import (
	"context"
	"encoding/hex"
	"image/color"
	"net/http"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"plat/api/internal/call"
	"plat/api/internal/guard"
	"plat/internal/fault"
	"plat/tiles"
)

const (
	mvtType = "application/vnd.mapbox-vector-tile"

	tileSetParams = "filter properties geometry plat:geometry v"
)

func readLayers(c *call.Call) tiles.Layers {
	return tiles.Layers{
		Collections: strings.Split(c.CollectionName(), ","),
		Filter:      c.Query.Text("filter"),
		Properties:  c.Query.List("properties"),
		Geometry:    c.Query.Text(c.Query.Own("geometry")),
	}
}

func (s *Server) xyzTile(c *call.Call) error {
	last := c.Segment("y")
	suffix := strings.TrimLeft(last, "-0123456789")
	row := strings.TrimSuffix(last, suffix)
	request := tiles.Request{Layers: readLayers(c)}
	switch suffix {
	case ".mvt", ".pbf":
		if c.Query.Has("color") {
			return fault.Invalid("color is for .png tiles; a vector tile is coloured by its style")
		}
	case ".png":
		request.Format = tiles.PNG
	case "@2x.png":
		request.Format = tiles.PNG2x
	default:
		return fault.Invalid("a tile's path ends in zoom/column/row and .mvt, .png or @2x.png, such as /0/0/0.mvt")
	}
	request.Color = readColor(&c.Query)
	return s.sendTile(c, request, c.RawSegment("z"), c.RawSegment("x"), row)
}

// readColor reads a CSS colour's name, or 3, 6 or 8 hexadecimal digits.
func readColor(p *call.Params) color.NRGBA {
	if !p.Has("color") {
		return color.NRGBA{}
	}
	text := strings.ToLower(strings.TrimPrefix(p.Text("color"), "#"))
	if named, found := colornames.Map[text]; found {
		return color.NRGBA(named)
	}
	if len(text) == 3 {
		text = string([]byte{text[0], text[0], text[1], text[1], text[2], text[2]})
	}
	if len(text) == 6 {
		text += "ff"
	}
	channels, err := hex.DecodeString(text)
	if err != nil || len(channels) != 4 {
		p.Fail("color is %.40q; it must be a name such as teal, or hexadecimal such as ff8800", p.Text("color"))
		return color.NRGBA{}
	}
	return color.NRGBA{R: channels[0], G: channels[1], B: channels[2], A: channels[3]}
}

// admitTile applies the gate and the timeout to drawing alone, so that cached tiles pay for neither.
func (s *Server) admitTile(ctx context.Context) (_ context.Context, done func(), err error) {
	if err := s.gates.Tiles.Enter(ctx); err != nil {
		return nil, nil, err
	}
	ctx, release := guard.WithTimeout(ctx, s.options.QueryTimeout)
	done = func() {
		release()
		s.gates.Tiles.Leave()
	}
	return ctx, done, nil
}

func (s *Server) sendTile(c *call.Call, request tiles.Request, z, x, y string) error {
	var errZ, errX, errY error
	request.Z, errZ = strconv.Atoi(z)
	request.X, errX = strconv.Atoi(x)
	request.Y, errY = strconv.Atoi(y)
	if errZ != nil || errX != nil || errY != nil {
		return fault.Invalid("a tile's zoom, column and row are whole numbers, not %.20q, %.20q and %.20q", z, x, y)
	}
	if err := c.Query.Err(); err != nil {
		return err
	}
	if request.Format == tiles.GzippedVector && !c.AcceptsGzip() {
		request.Format = tiles.Vector
	}
	tile, cached, err := s.tiles.Tile(c.Context, request)
	if err != nil {
		return err
	}
	s.metrics.CountTile(cached)

	header := c.Writer.Header()
	header["Plat-Cache"] = cacheOutcomes[cached]
	c.VaryByEncoding()
	if tile.Thinned != "" {
		header["Plat-Thinned"] = []string{tile.Thinned}
	}
	if answered := c.AnswerIfNotModified(tile.Version); answered {
		return nil
	}
	if len(tile.Data) == 0 {
		c.SetStatus(http.StatusNoContent)
		return nil
	}
	header["Content-Type"] = mvtHeader
	header["Content-Length"] = []string{strconv.Itoa(len(tile.Data))}
	switch request.Format {
	case tiles.GzippedVector:
		c.MarkGzipped()
	case tiles.PNG, tiles.PNG2x:
		header["Content-Type"] = pngHeader
	}
	return c.SendRaw(tile.Data)
}

// Shared header values, which a cached tile then need not allocate.
var (
	mvtHeader     = []string{mvtType}
	pngHeader     = []string{"image/png"}
	cacheOutcomes = map[bool][]string{true: {"hit"}, false: {"miss"}}
)
