package cql2

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"plat/internal/halt"
)

func like(text, pattern expression) expression {
	e := condition(func(r *Row) value {
		t, p := text.eval(r), pattern.eval(r)
		if t.kind != texts || p.kind != texts {
			return value{}
		}
		return boolean(matches(&r.Meter, t.text, p.text))
	})
	e.term = likeTerm(text, pattern)
	return e
}

// matches reads % as any text and _ as any character, unless a backslash comes
// first. It goes back only to the last %, so its cost is at most the lengths' product.
func matches(m *halt.Meter, text, pattern []byte) bool {
	var retryText, retryPattern []byte
	canRetry := false
	for {
		if len(pattern) > 0 && pattern[0] == '%' {
			pattern = pattern[1:]
			retryText, retryPattern = text, pattern
			canRetry = true
			continue
		}
		if len(text) == 0 {
			return len(pattern) == 0
		}
		got, gotSize := utf8.DecodeRune(text)
		want, wantSize := utf8.DecodeRune(pattern)
		wild := want == '_'
		if want == '\\' && len(pattern) > 1 {
			want, wantSize = utf8.DecodeRune(pattern[1:])
			wantSize++
		}
		switch {
		case len(pattern) > 0 && (wild || want == got):
			text, pattern = text[gotSize:], pattern[wantSize:]
		case !canRetry || m.Stops(1+len(retryPattern)-len(pattern)):
			return false
		default:
			_, skipped := utf8.DecodeRune(retryText)
			retryText = retryText[skipped:]
			text, pattern = retryText, retryPattern
		}
	}
}

var textFunctions = map[string]func([]byte) []byte{
	"CASEI":   foldCase,
	"ACCENTI": stripAccents,
}

// converted applies one of the textFunctions.
func converted(text expression, function string) expression {
	convert := textFunctions[function]
	eval := func(r *Row) value {
		v := text.eval(r)
		if v.kind != texts || r.Meter.Stops(len(v.text)) {
			return value{}
		}
		return value{kind: texts, text: convert(v.text)}
	}
	e := expression{kinds: texts, eval: eval}
	if text.subject != nil {
		e.subject = new(*text.subject)
		e.subject.functions += function + " "
	}
	return folded(e, text)
}

func singleBytes(text []byte) bool { return utf8.RuneCount(text) == len(text) }

func foldCase(text []byte) []byte {
	if singleBytes(text) {
		return bytes.ToLower(text)
	}
	return cases.Fold().Bytes(text)
}

func stripAccents(text []byte) []byte {
	if singleBytes(text) {
		return text
	}
	decomposed := norm.NFD.Bytes(text)
	return norm.NFC.Bytes(bytes.Map(dropAccent, decomposed))
}

func dropAccent(r rune) rune {
	// The Japanese voicing marks make other letters, not accented ones.
	if unicode.Is(unicode.Mn, r) && r != '\u3099' && r != '\u309a' {
		return -1
	}
	if plain, ok := unstroked[r]; ok {
		return plain
	}
	return r
}

// unstroked has the letters whose mark Unicode does not take apart.
var unstroked = map[rune]rune{
	'Ⱥ': 'A', 'ⱥ': 'a', 'Ƀ': 'B', 'ƀ': 'b', 'Ȼ': 'C', 'ȼ': 'c', 'Đ': 'D', 'đ': 'd', 'Ð': 'D', 'ð': 'd',
	'Ɇ': 'E', 'ɇ': 'e', 'Ǥ': 'G', 'ǥ': 'g', 'Ħ': 'H', 'ħ': 'h', 'Ɨ': 'I', 'ɨ': 'i', 'ı': 'i', 'Ɉ': 'J', 'ɉ': 'j',
	'Ł': 'L', 'ł': 'l', 'Ŀ': 'L', 'ŀ': 'l', 'Ƚ': 'L', 'ƚ': 'l', 'Ø': 'O', 'ø': 'o', 'Ɍ': 'R', 'ɍ': 'r',
	'Ŧ': 'T', 'ŧ': 't', 'Ⱦ': 'T', 'ⱦ': 't', 'Ʉ': 'U', 'ʉ': 'u', 'Ɏ': 'Y', 'ɏ': 'y', 'Ƶ': 'Z', 'ƶ': 'z',
}
