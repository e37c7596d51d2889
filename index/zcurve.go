package index

import (
	"iter"
	"math"
	"math/bits"
)

// zCurve fills a square with 2^32 by 2^32 cells, and numbers each by interleaving its coordinates' bits, x's first.
type zCurve struct {
	minX, minY float64
	// scale is the cells in a unit.
	scale float64
}

const (
	yBits = 0x5555555555555555
	xBits = yBits << 1
)

func zCurveOver(domain Box) zCurve {
	side := max(domain.width(), domain.height(), math.SmallestNonzeroFloat32)
	return zCurve{minX: float64(domain.MinX), minY: float64(domain.MinY), scale: 0x1p32 / side}
}

// value never falls as x or y rises. A position outside the square counts as the nearest one inside.
func (c zCurve) value(x, y float64) uint64 {
	cell := func(offset float64) uint64 { return uint64(min(max(offset*c.scale, 0), math.MaxUint32)) }
	return interleave(cell(x-c.minX), cell(y-c.minY))
}

func interleave(x, y uint64) uint64 { return spreadBits(x)<<1 | spreadBits(y) }

// spreadBits puts a 0 before each of 32 bits.
func spreadBits(v uint64) uint64 {
	v = (v | v<<16) & 0x0000FFFF0000FFFF
	v = (v | v<<8) & 0x00FF00FF00FF00FF
	v = (v | v<<4) & 0x0F0F0F0F0F0F0F0F
	v = (v | v<<2) & 0x3333333333333333
	return (v | v<<1) & yBits
}

// position returns the low corner of a value's cell.
func (c zCurve) position(z uint64) (x, y float64) {
	for bit := 31; bit >= 0; bit-- {
		x = 2*x + float64(z>>(2*bit+1)&1)
		y = 2*y + float64(z>>(2*bit)&1)
	}
	return c.minX + x/c.scale, c.minY + y/c.scale
}

// zWindow is a rectangle of cells, by the values of its lowest and highest corners.
type zWindow struct{ low, high uint64 }

func (w zWindow) holds(z uint64) bool {
	inColumns := w.low&xBits <= z&xBits && z&xBits <= w.high&xBits
	return inColumns && w.low&yBits <= z&yBits && z&yBits <= w.high&yBits
}

// bigMin returns the least value in the window that is not below z, and false if there is none.
// This is BIGMIN (Tropf and Herzog, 1981): it halves the window by one bit after another, keeps the
// half that z is in, and remembers the start of the last half that lay beyond.
func (w zWindow) bigMin(z uint64) (next uint64, found bool) {
	if w.holds(z) {
		return z, true
	}
	for {
		bit := uint64(1) << (bits.Len64((z^w.low)|(z^w.high)) - 1)
		lower := (bit - 1) & yBits // The lower bits of the same axis.
		if bit&xBits != 0 {
			lower = (bit - 1) & xBits
		}
		raised := w.low&^lower | bit
		switch {
		case z&bit == 0 && w.low&bit != 0:
			return w.low, true
		case z&bit != 0 && w.high&bit == 0:
			return next, found
		case z&bit == 0:
			next, found = raised, true
			w.high = w.high&^bit | lower
		default:
			w.low = raised
		}
	}
}

// rectangles yields those that the values from first to last fill.
func (c zCurve) rectangles(first, last uint64) iter.Seq[Box] {
	return func(yield func(Box) bool) {
		for {
			// The largest aligned run that starts at first and ends by last.
			span := (first & -first) - 1
			for span > last-first {
				span >>= 1
			}
			minX, minY := c.position(first)
			maxX, maxY := c.position(first + span)
			if !yield(Enclose(minX, minY, maxX+1/c.scale, maxY+1/c.scale)) || first+span == last {
				return
			}
			first += span + 1
		}
	}
}
