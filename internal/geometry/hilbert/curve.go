// Package hilbert orders positions along a Hilbert curve, so that neighbours in
// the order are neighbours on the map.
package hilbert

import "math"

// Curve fills a square with 2^32 by 2^32 cells.
type Curve struct {
	minX, minY, scale float64
}

// World is the curve over lon/lat. It covers one fixed square, so that pages, trees and tiles share its order.
var World = Over(-180, -180, 360)

// Over returns the curve over the square with that lower left corner and side.
func Over(minX, minY, side float64) Curve {
	if side <= 0 {
		return Curve{minX: minX, minY: minY}
	}
	return Curve{minX: minX, minY: minY, scale: math.MaxUint32 / side}
}

// Value returns the position's distance along the curve. A position outside
// the square counts as the nearest one inside.
func (c Curve) Value(x, y float64) uint64 {
	col, row := cell((x-c.minX)*c.scale), cell((y-c.minY)*c.scale)
	var value uint64
	var turn uint32
	for shift := 28; shift >= 0; shift -= 4 {
		colBits, rowBits := col>>shift&15, row>>shift&15
		step := uint32(steps[(turn|colBits<<4|rowBits)&1023])
		value = value<<8 | uint64(step&255)
		turn = step &^ 255
	}
	return value
}

func cell(v float64) uint32 {
	switch {
	case v >= math.MaxUint32:
		return math.MaxUint32
	case v > 0:
		return uint32(v)
	}
	return 0
}

// steps descends four levels at once. It maps (orientation, 4 bits of column,
// 4 bits of row) to (next orientation, 8 bits of value).
var steps = func() (table [1024]uint16) {
	for i := range table {
		swap, flip := i>>8&1, i>>9
		col, row := i>>4&15, i&15
		digits := 0
		for bit := 3; bit >= 0; bit-- {
			x := (col >> bit & 1) ^ flip
			y := (row >> bit & 1) ^ flip
			if swap == 1 {
				x, y = y, x
			}
			digits = digits<<2 | (3*x ^ y)
			if y == 0 {
				swap ^= 1
				flip ^= x
			}
		}
		table[i] = uint16(flip<<9 | swap<<8 | digits)
	}
	return table
}()
