package jsonscan

import (
	"encoding/binary"
	"math/bits"
)

// PlainEnd returns the offset of the first quote, backslash or control character from text[at] on, or len(text).
func PlainEnd(text []byte, at int) int {
	const ones = 0x0101010101010101
	for ; at+8 <= len(text); at += 8 {
		// Subtracting sets the high bit of the first byte that is too small. Flipping bit 1 makes
		// a quote the least byte after the control characters.
		word := binary.LittleEndian.Uint64(text[at:])
		found := (((word ^ 2*ones) - 0x21*ones) | ((word ^ '\\'*ones) - ones)) &^ word & (0x80 * ones)
		if found != 0 {
			return at + bits.TrailingZeros64(found)/8
		}
	}
	for at < len(text) && text[at] != '"' && text[at] != '\\' && text[at] >= ' ' {
		at++
	}
	return at
}

// FlatObject returns the length of the object that text starts with, if it is as most properties are:
// valid and not empty, with no white space, escape, exponent or nesting. Otherwise it returns 0.
func FlatObject(text []byte) int {
	if !isAt(text, 0, '{') {
		return 0
	}
	for at := 1; isAt(text, at, '"'); at++ {
		at = PlainEnd(text, at+1)
		if !isAt(text, at, '"') || !isAt(text, at+1, ':') {
			return 0
		}
		at = flatValueEnd(text, at+2)
		if isAt(text, at, '}') {
			return at + 1
		}
		if !isAt(text, at, ',') {
			return 0
		}
	}
	return 0
}

func isAt(text []byte, at int, c byte) bool { return uint(at) < uint(len(text)) && text[at] == c }

// flatValueEnd returns the offset past the value at text[at], or -1.
func flatValueEnd(text []byte, at int) int {
	if isAt(text, at, '"') {
		at = PlainEnd(text, at+1)
		if !isAt(text, at, '"') {
			return -1
		}
		return at + 1
	}
	first := at
	if isAt(text, at, '-') {
		first++
	}
	end := digitsEnd(text, first)
	switch {
	case end == at:
		return literalEnd(text, at)
	case end == first, text[first] == '0' && end > first+1:
		return -1
	case !isAt(text, end, '.'):
		return end
	}
	point := end
	end = digitsEnd(text, point+1)
	if end == point+1 {
		return -1
	}
	return end
}

func digitsEnd(text []byte, at int) int {
	const ones = 0x0101010101010101
	for len(text) >= 8 && at < len(text) {
		// Near the end, the word is read from further back, and zeros take the place of what is missing.
		from := min(at, len(text)-8)
		word := binary.LittleEndian.Uint64(text[from:]) >> (8 * uint(at-from) & 63)
		// Digits become their values, and any other byte something above 9, which adding 0x76 takes to 0x80.
		word ^= '0' * ones
		others := ((word + 0x76*ones) | word) & (0x80 * ones)
		if others != 0 {
			return at + bits.TrailingZeros64(others)/8
		}
		at += 8
	}
	for at < len(text) && isDigit(text[at]) {
		at++
	}
	return at
}

func literalEnd(text []byte, at int) int {
	for _, word := range [...]string{"null", "true", "false"} {
		if end := at + len(word); end <= len(text) && string(text[at:end]) == word {
			return end
		}
	}
	return -1
}
