package mvt

import (
	"encoding/binary"
	"slices"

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
	n := len(p.out)
	from := p.at
	out := slices.Grow(p.out, 4*len(points))[:n+4*len(points)]
	for _, to := range points {
		n += putStep(out[n:], to.X-from.X)
		n += putStep(out[n:], to.Y-from.Y)
		from = to
	}
	p.out = out[:n]
	p.at = from
}

// putStep writes a zigzag varint with no branch to mispredict.
// No step within a tile and its buffer takes over two bytes.
func putStep(dst []byte, step int32) (size int) {
	v := uint32(step<<1 ^ step>>31)
	long := (0x7F - v) >> 31
	binary.LittleEndian.PutUint16(dst, uint16(v&0x7F|long<<7|v>>7<<8))
	return 1 + int(long)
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
		p.draw(lineTo, path[1:])
		if dimension == 2 {
			p.out = append(p.out, 1<<3|closePath)
		}
	}
	return p.out
}
