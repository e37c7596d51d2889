package page

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"plat/internal/geometry/geo"
)

// Positions are stored without loss, each as a control byte and what that calls for:
//
//	0xXY    new: X and Y bytes (0 to 8) of each coordinate's bits minus the previous position's
//	0xF0 n  repeat: the position n places back, as a varint
//	0xF1    retrace: the position before the one last repeated
//
// Neighbouring polygons run along their shared border in opposite directions,
// so a retrace stores most second copies in one byte.
const (
	repeatPosition  = 0xF0
	retracePosition = 0xF1
	// slack ends the section, so that eight bytes can be read at any place in it.
	slack = 8
	// longestPosition is a control byte and two whole coordinates.
	longestPosition = 1 + 8 + 8
)

const seenBits = 13

type positionEncoder struct {
	// seen maps a position's hash to where it last stood.
	seen [1 << seenBits]int32
}

func (e *positionEncoder) encode(dst []byte, xy []geo.Point) []byte {
	at := len(dst)
	dst = slices.Grow(dst, longestPosition*len(xy)+slack)
	dst = dst[:cap(dst)]
	var lastX, lastY uint64
	source := 0
	for i, p := range xy {
		x, y := math.Float64bits(p.X), math.Float64bits(p.Y)
		seen := &e.seen[hashPosition(x, y)]
		earlier := int(*seen)
		switch {
		case source > 0 && sameBits(xy[source-1], x, y):
			dst[at] = retracePosition
			at++
			source--
		case earlier < i && sameBits(xy[earlier], x, y):
			dst[at] = repeatPosition
			size := binary.PutUvarint(dst[at+1:], uint64(i-earlier))
			at += 1 + size
			source = earlier
		default:
			dx, dy := zigzag(x-lastX), zigzag(y-lastY)
			sizeX, sizeY := (bits.Len64(dx)+7)/8, (bits.Len64(dy)+7)/8
			dst[at] = byte(sizeX<<4 | sizeY)
			binary.LittleEndian.PutUint64(dst[at+1:], dx)
			binary.LittleEndian.PutUint64(dst[at+1+sizeX:], dy)
			at += 1 + sizeX + sizeY
		}
		*seen = int32(i)
		lastX, lastY = x, y
	}
	e.forget(xy)
	clear(dst[at : at+slack])
	return dst[:at+slack]
}

// forget empties the table. A page of points has touched little of it.
func (e *positionEncoder) forget(xy []geo.Point) {
	if len(xy) > len(e.seen)/32 {
		clear(e.seen[:])
		return
	}
	for _, p := range xy {
		e.seen[hashPosition(math.Float64bits(p.X), math.Float64bits(p.Y))] = 0
	}
}

// hashPosition returns seenBits bits, by Fibonacci hashing.
func hashPosition(x, y uint64) uint64 {
	const goldenRatio = 0x9E3779B97F4A7C15
	mixed := (x ^ bits.RotateLeft64(y, 32)) * goldenRatio
	return mixed >> (64 - seenBits)
}

// sameBits tells 0 from -0, which == does not.
func sameBits(p geo.Point, x, y uint64) bool {
	return math.Float64bits(p.X) == x && math.Float64bits(p.Y) == y
}

func zigzag(v uint64) uint64   { return v<<1 ^ uint64(int64(v)>>63) }
func unzigzag(v uint64) uint64 { return v>>1 ^ -(v & 1) }

// lowBytes has the masks that keep so many of a number's bytes.
var lowBytes = [16]uint64{0, 1<<8 - 1, 1<<16 - 1, 1<<24 - 1, 1<<32 - 1, 1<<40 - 1, 1<<48 - 1, 1<<56 - 1, 1<<64 - 1}

func decodePositions(xy []geo.Point, data []byte) {
	data = slices.Clip(data) // Slicing is checked against the capacity.
	var x, y uint64
	at := 0
	source := 0
	for i := range xy {
		control := int(data[at])
		at++
		if control < repeatPosition {
			sizeX, sizeY := control>>4, control&15
			x += unzigzag(binary.LittleEndian.Uint64(data[at:at+8]) & lowBytes[sizeX])
			at += sizeX
			y += unzigzag(binary.LittleEndian.Uint64(data[at:at+8]) & lowBytes[sizeY])
			at += sizeY
			xy[i] = geo.Point{X: math.Float64frombits(x), Y: math.Float64frombits(y)}
			continue
		}
		if control == repeatPosition {
			back, size := binary.Uvarint(data[at:])
			at += size
			source = i - int(back)
		} else {
			source--
		}
		xy[i] = xy[source]
		x, y = math.Float64bits(xy[i].X), math.Float64bits(xy[i].Y)
	}
}
