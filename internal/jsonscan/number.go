package jsonscan

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// exactDigits is how many decimal digits always fit a uint64.
const exactDigits = 19

var powersOfTen = func() (powers [exactDigits + 1]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 10 * powers[i-1]
	}
	return powers
}()

// Float reads a number and returns the nearest float64.
func (s *Scanner) Float() float64 {
	s.Peek()
	start := s.At
	digits, places, plain := s.number("a number")
	if s.Err != nil {
		return 0
	}
	if plain {
		value := quotient(digits, powersOfTen[places])
		if s.Text[start] == '-' {
			return -value
		}
		return value
	}
	value, err := strconv.ParseFloat(string(s.Text[start:s.At]), 64)
	if err != nil {
		s.At = start
		s.Unexpected("a number within the range of a float64")
	}
	return value
}

// number reads a number. If plain, its magnitude is digits / 10^places.
func (s *Scanner) number(wanted string) (digits uint64, places int, plain bool) {
	text, at := s.Text, s.At
	if at < len(text) && text[at] == '-' {
		at++
	}
	first := at
	for ; at < len(text) && isDigit(text[at]); at++ {
		digits = digits*10 + uint64(text[at]-'0')
	}
	whole := at - first
	wellFormed := whole == 1 || whole > 1 && text[first] != '0'
	if at < len(text) && text[at] == '.' {
		point := at + 1
		digits, at = appendDigits(digits, text, point)
		places = at - point
		wellFormed = wellFormed && places > 0
	}
	plain = whole+places <= exactDigits
	if at < len(text) && text[at]|0x20 == 'e' {
		at++
		if at < len(text) && (text[at] == '+' || text[at] == '-') {
			at++
		}
		first = at
		_, at = appendDigits(0, text, at)
		plain = false
		wellFormed = wellFormed && at > first
	}
	if !wellFormed {
		s.Unexpected(wanted)
		return 0, 0, false
	}
	s.At = at
	return digits, places, plain
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// appendDigits takes the run of digits at text[at] into value, eight at a step
// and with no branch on each.
func appendDigits(value uint64, text []byte, at int) (uint64, int) {
	const ones = 0x0101010101010101
	for len(text)-at >= 8 {
		// Digits become their values, and any other byte something above 9, which adding 0x76 takes to 0x80.
		word := binary.LittleEndian.Uint64(text[at:]) ^ '0'*ones
		count := bits.TrailingZeros64(((word+0x76*ones)|word)&(0x80*ones)) / 8
		// Drop what follows the digits, then join them in twos, in fours and all eight.
		word <<= 64 - 8*uint(count)
		word = (word*10 + word>>8) & 0x00FF00FF00FF00FF
		word = (word*100 + word>>16) & 0x0000FFFF0000FFFF
		value = value*powersOfTen[count] + (word*10000+word>>32)&0xFFFFFFFF
		at += count
		if count < 8 {
			return value, at
		}
	}
	for ; at < len(text) && isDigit(text[at]); at++ {
		value = value*10 + uint64(text[at]-'0')
	}
	return value, at
}

// quotient returns a/b correctly rounded, where b is a power of ten.
func quotient(a, b uint64) float64 {
	if a < 1<<53 {
		return float64(a) / float64(b) // Both are exact, so the one rounding is the right one.
	}
	// Divide to 62 or 63 bits. The remainder survives as a sticky last bit,
	// which lets the conversion to float64 round as the exact quotient would.
	zerosA, zerosB := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a, b = a<<zerosA, b<<zerosB
	q, remainder := bits.Div64(a>>2, a<<62, b)
	if remainder != 0 {
		q |= 1
	}
	scale := math.Float64frombits(uint64(1023-62+zerosB-zerosA) << 52) // The power of two that undoes the shifts.
	return float64(int64(q)) * scale
}
