package geojson

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"plat/internal/jsonscan"
)

type skimResult int

const (
	// complete: the object ends at the returned offset.
	complete skimResult = iota
	// atFeatures: the object has a "features" array, whose '[' is at the offset.
	atFeatures
	// short: the text ends first.
	short
	// tooDeep: braces nest past the limit at the offset.
	tooDeep
)

// skim finds the end of an object by its braces and strings alone, several
// times faster than parsing; the parser finds any other fault later. depth is
// the number of braces open at text[at].
func skim(text []byte, at, depth int, stopAtFeatures bool) (int, skimResult) {
	at, depth, ended := skimWords(text, at, depth)
	if ended {
		return at, complete
	}
	return skimBytes(text, at, depth, stopAtFeatures)
}

// skimWords takes eight bytes at a step for as long as the object is as plain as a point's: no escape,
// and at most one array, which is not its own member. It returns the place after the last brace that it took.
func skimWords(text []byte, at, depth int) (end, depthAtEnd int, ended bool) {
	const (
		ones  = 0x0101010101010101
		lows  = 0x7F * ones
		highs = 0x80 * ones
	)
	end = at
	sawArray := false
	var quotesBefore uint64
	for ; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:])
		unlike := word ^ '"'*ones
		quotes := ^((unlike&lows + lows) | unlike) & highs >> 7
		// Each byte of the product counts the quotes up to it, and is odd within a string.
		counts := (quotes + quotesBefore) * ones
		quotesBefore = counts >> 56 & 1
		// Brackets, braces and the backslash are among the five highest of ASCII, with or without bit 5.
		for marks := ((word&lows | 0x20*ones) + 5*ones) & highs; marks != 0; marks &= marks - 1 {
			shift := bits.TrailingZeros64(marks) - 7
			switch c := byte(word >> shift); {
			case c == '\\':
				return end, depth, false
			case counts>>shift&1 != 0:
			case c == '[' && (sawArray || depth <= 1), c == '{' && depth == jsonscan.MaxDepth:
				return end, depth, false
			case c == '[':
				sawArray = true
			case c == '{':
				depth++
				end = at + shift/8 + 1
			case c == '}':
				depth--
				end = at + shift/8 + 1
				if depth == 0 {
					return end, 0, true
				}
			}
		}
	}
	return end, depth, false
}

func skimBytes(text []byte, at, depth int, stopAtFeatures bool) (int, skimResult) {
	for at < len(text) {
		switch text[at] {
		case '"':
			start := at
			at = stringEnd(text, at)
			if at < 0 {
				return 0, short
			}
			if stopAtFeatures && depth == 1 && string(text[start:at]) == `"features"` {
				if bracket, ok := arrayAfterColon(text, at); ok {
					return bracket, atFeatures
				}
			}
		case '{':
			at++
			depth++
			if depth > jsonscan.MaxDepth {
				return at, tooDeep
			}
		case '}':
			at++
			depth--
			if depth == 0 {
				return at, complete
			}
		case '[':
			at += pastNumbers(text[at:])
		default:
			at++
		}
	}
	return 0, short
}

// stringEnd returns the offset past the string that opens at text[at], or -1.
func stringEnd(text []byte, at int) int {
	for at++; at < len(text); at++ {
		switch text[at] {
		case '"':
			return at + 1
		case '\\':
			at++
		}
	}
	return -1
}

// pastNumbers returns how many bytes can be passed before a brace or a quote.
// Coordinates have neither, and they are most of a file.
func pastNumbers(text []byte) int {
	text = text[:min(len(text), 4096)]
	for _, stop := range [...]byte{'}', '"', '{'} {
		if i := bytes.IndexByte(text, stop); i >= 0 {
			text = text[:i]
		}
	}
	return len(text)
}

func arrayAfterColon(text []byte, at int) (bracket int, ok bool) {
	s := jsonscan.Scanner{Text: text, At: at}
	ok = s.Literal(":") && s.Peek() == '['
	return s.At, ok
}
