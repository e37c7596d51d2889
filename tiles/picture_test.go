package tiles

import (
	"bytes"
	"image/color"
	"image/png"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb/maptile"

	"plat/features"
	"plat/internal/geometry/geo"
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

func TestPixelsAwayFromManyLinesAreClear(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var list []features.Feature
	for id := range 20_000 {
		from := geo.Point{X: -170 + 150*rng.Float64(), Y: 10 + 70*rng.Float64()}
		list = append(list, segment(id, from, geo.Point{X: from.X + 3*rng.Float64(), Y: from.Y + rng.Float64()}))
	}
	picture := newFixture(t, Options{}, list...).picture(request(maptile.Tile{}))
	for i := range 256 * 256 {
		x, y := i%256, i/256
		if opacity := picture.NRGBAAt(x, y).A; opacity != 0 && max(x, y) >= 128 {
			t.Fatalf("pixel %d,%d has opacity %d", x, y, opacity)
		}
	}
	if picture.NRGBAAt(60, 90).A == 0 {
		t.Error("the lines are not drawn")
	}
}
