package geojson

import (
	"bytes"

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
