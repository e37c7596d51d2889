package mvt

import (
	"encoding/binary"

	"plat/tiles/internal/grid"
)

const (
	moveTo    = 1
	lineTo    = 2
	closePath = 7
)

type pen struct {
	out []byte
	at  grid.Point
}

func (p *pen) draw(command int, points []grid.Point) {
	p.out = binary.AppendUvarint(p.out, uint64(len(points)<<3|command))
	for _, to := range points {
		p.out = binary.AppendVarint(binary.AppendVarint(p.out, int64(to.X-p.at.X)), int64(to.Y-p.at.Y))
		p.at = to
	}
}

func appendGeometry(dst []byte, dimension int, paths *grid.Paths) []byte {
	p := pen{out: dst}
	if dimension == 0 {
		p.draw(moveTo, paths.Points)
		return p.out
	}
	for i := range paths.Ends {
		path := paths.Path(i)
		p.draw(moveTo, path[:1])
		if p.draw(lineTo, path[1:]); dimension == 2 {
			p.out = append(p.out, 1<<3|closePath)
		}
	}
	return p.out
}
