package tiles

import (
	"cmp"
	"image/color"
	"math"

	"plat/tiles/internal/grid"
	"plat/tiles/internal/raster"
)

// palette colours the layers of a picture or a style in turn.
var palette = [...]color.NRGBA{
	{0x2b, 0x6c, 0xb0, 0xff}, {0xd9, 0x5f, 0x0e, 0xff}, {0x2f, 0x85, 0x5a, 0xff},
	{0xb8, 0x32, 0x80, 0xff}, {0x6b, 0x46, 0xc1, 0xff}, {0x97, 0x74, 0x14, 0xff},
}

func (r *renderer) picture(request *Request) (*Tile, error) {
	density := 1
	if request.Format == PNG2x {
		density = 2
	}
	canvas := raster.New(&r.meter, density, request.Z)
	paint := func(p *piece, paths *grid.Paths) error {
		canvas.Add(p.dimension, paths, max(int(p.choice.Count), 1))
		return nil
	}
	for i, l := range r.layers {
		if err := r.draw(l, manner{step: 1, stride: 1}, paint); err != nil {
			return nil, err
		}
		canvas.EndLayer(cmp.Or(request.Color, palette[i%len(palette)]))
	}
	data, err := canvas.PNG()
	if err != nil {
		return nil, err
	}
	return &Tile{Data: data, Thinned: r.describe(1, math.MaxInt)}, nil
}
