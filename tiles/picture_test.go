package tiles

import (
	"bytes"
	"image/color"
	"image/png"
	"testing"

	"github.com/paulmach/orb/maptile"
)

func TestPictures(t *testing.T) {
	f := newFixture(t, Options{},
		fromWKT(t, 1, "POLYGON((0 0,90 0,90 -60,0 -60,0 0),(20 -10,60 -10,60 -40,20 -10))"),
		fromWKT(t, 2, "LINESTRING(-170 10,-20 70)"))
	for format, side := range map[Format]int{PNG: 256, PNG2x: 512} {
		r := request(maptile.Tile{})
		r.Format = format
		r.Color = color.NRGBA{R: 255, A: 255}
		tile, _ := f.get(r)
		picture, err := png.Decode(bytes.NewReader(tile.Data))
		check(t, err)
		pixel := func(x, y int) color.NRGBA { return picture.At(x*side/256, y*side/256).(color.NRGBA) }
		opacities := map[uint8]bool{}
		for i := range 100 * 100 {
			opacities[pixel(10+i%100, 30+i/100).A] = true
		}
		inside, hole := pixel(135, 170), pixel(165, 140)
		filled := inside.R == 255 && inside.A != 0
		smooth := len(opacities) >= 20
		if picture.Bounds().Dx() != side || !filled || hole.A != 0 || !smooth {
			t.Errorf("%d pixels: inside %v, hole %v, %d opacities along the line", side, inside, hole, len(opacities))
		}
	}
}
