package tiles

import (
	"bytes"
	"context"

	"github.com/klauspost/compress/gzip"

	"plat/features"
	"plat/internal/page"
	"plat/internal/shape"
	"plat/tiles/internal/draw"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/mvt"

	"plat/index"
)

func renderVector(ctx context.Context, snapshot *features.Snapshot, request *Request) (*Tile, error) {
	var raw []byte
	var layer mvt.Layer
	var scratch shape.Shape
	for _, name := range request.Collections {
		c, err := snapshot.Collection(name)
		if err != nil {
			return nil, err
		}
		layer.Reset()
		for _, frame := range mercator.Frames(request.Z, request.X, request.Y) {
			pen, w := draw.Pen{Frame: &frame, Step: 1}, frame.Window
			for e := range c.Index().Search(index.Enclose(w.MinX, w.MinY, w.MaxX, w.MaxY)) {
				found, err := c.Record(e)
				if err != nil {
					return nil, err
				}
				record := page.Record(found)
				whole := record.Shape(&scratch)
				parts := whole.Parts
				if parts == nil {
					parts = []shape.Shape{*whole}
				}
				for i := range parts {
					if paths := pen.Draw(&parts[i]); len(paths.Points) > 0 {
						layer.Add(record.ID(), record.Properties(), parts[i].Kind.Dimension(), paths)
					}
				}
			}
		}
		raw = layer.AppendTo(raw, name)
	}
	if len(raw) == 0 {
		return &Tile{}, ctx.Err()
	}
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = w.Write(raw)
	_ = w.Close()
	return &Tile{Data: packed.Bytes()}, ctx.Err()
}
