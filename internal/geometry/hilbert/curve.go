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
func (c Curve) Value(x, y float64) uint64 { return trace(c.Path(x, y)) }

// Path returns the position's cell, in the form that [Trace] takes.
func (c Curve) Path(x, y float64) uint64 {
	return spread(cell((x-c.minX)*c.scale))<<4 | spread(cell((y-c.minY)*c.scale))
}

// Trace turns each Value from a [Curve.Path] into a [Curve.Value]. It takes
// four at a time, since each step of one must wait for the step before.
func Trace(list []Keyed) {
	for ; len(list) >= 4; list = list[4:] {
		a, b, c, d := list[0].Value, list[1].Value, list[2].Value, list[3].Value
		var turnA, turnB, turnC, turnD uint64
		for range pathBytes {
			a, turnA = descend(a, turnA)
			b, turnB = descend(b, turnB)
			c, turnC = descend(c, turnC)
			d, turnD = descend(d, turnD)
		}
		list[0].Value, list[1].Value, list[2].Value, list[3].Value = a, b, c, d
	}
	for i := range list {
		list[i].Value = trace(list[i].Value)
	}
}

const pathBytes = 8

func trace(path uint64) uint64 {
	var turn uint64
	for range pathBytes {
		path, turn = descend(path, turn)
	}
	return path
}

// descend shifts a byte of the path out, and a byte of the value in.
func descend(path, turn uint64) (uint64, uint64) {
	step := uint64(steps[(turn|path>>56)&1023])
	return path<<8 | step&255, step &^ 255
}

// spread gives each four bits a byte of their own.
func spread(bits uint32) uint64 {
	v := uint64(bits)
	v = (v | v<<16) & 0x0000FFFF0000FFFF
	v = (v | v<<8) & 0x00FF00FF00FF00FF
	return (v | v<<4) & 0x0F0F0F0F0F0F0F0F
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
