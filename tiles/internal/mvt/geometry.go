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

// appendGeometry writes through an index into room that it makes once.
func appendGeometry(dst []byte, dimension int, paths *grid.Paths) []byte {
	const perPoint, perPath = 4, 2 + binary.MaxVarintLen32
	n := len(dst)
	room := perPoint*len(paths.Points) + perPath*(len(paths.Ends)+1)
	dst = slices.Grow(dst, room)[:n+room]
	var at grid.Point
	if dimension == 0 {
		n += binary.PutUvarint(dst[n:], uint64(len(paths.Points)<<3|moveTo))
		return dst[:n+putSteps(dst[n:], at, paths.Points)]
	}
	for i := range paths.Ends {
		path := paths.Path(i)
		dst[n] = 1<<3 | moveTo
		n++
		n += putSteps(dst[n:], at, path[:1])
		n += binary.PutUvarint(dst[n:], uint64((len(path)-1)<<3|lineTo))
		n += putSteps(dst[n:], path[0], path[1:])
		at = path[len(path)-1]
		if dimension == 2 {
			dst[n] = 1<<3 | closePath
			n++
		}
	}
	return dst[:n]
}

// putSteps writes the steps from one point through the others. It may spoil two bytes after them.
func putSteps(dst []byte, from grid.Point, points []grid.Point) (size int) {
	for _, to := range points {
		x := steps[uint32(to.X-from.X+longestStep)%uint32(len(steps))]
		y := steps[uint32(to.Y-from.Y+longestStep)%uint32(len(steps))]
		longX, longY := x>>7&1, y>>7&1
		binary.LittleEndian.PutUint32(dst[size:size+4], uint32(x)|uint32(y)<<(8<<longX&31))
		size += 2 + int(longX+longY)
		from = to
	}
	return size
}

// longestStep is beyond any step within a tile and its buffer, and is the most that two bytes hold.
const longestStep = 1 << 13

// steps holds each step from -longestStep as a zigzag varint, which leaves no branch to mispredict.
var steps = func() (table [2 * longestStep]uint16) {
	for i := range table {
		var varint [2]byte
		binary.PutVarint(varint[:], int64(i-longestStep))
		table[i] = binary.LittleEndian.Uint16(varint[:])
	}
	return table
}()
