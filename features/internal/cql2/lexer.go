package cql2

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"plat/internal/fault"
)

type tokenKind int

const (
	endToken tokenKind = iota
	// wordToken is a keyword, a function or a property; nameToken is a property in double quotes.
	wordToken
	nameToken
	stringToken
	numberToken
	symbolToken
)

type token struct {
	kind tokenKind
	// text is without quotes and escapes.
	text string
	// pattern is a string as LIKE reads it, in which a doubled backslash stays doubled.
	pattern string
	at      int
}

// lexer reads one token ahead. The first error sticks and ends the text.
type lexer struct {
	text  string
	next  int
	token token
	err   error
	// translated is set if the text was made from JSON, so that its offsets mean nothing to the user.
	translated bool
}

func (l *lexer) failAt(offset int, format string, args ...any) {
	if l.err == nil {
		l.err = fault.Invalid("the filter is wrong at %s: %s", l.place(offset), fmt.Sprintf(format, args...))
	}
	l.next = len(l.text)
	l.token = token{kind: endToken, at: len(l.text)}
}

func (l *lexer) place(offset int) string {
	if l.translated {
		return fmt.Sprintf("what in text is %.40q", l.text[offset:])
	}
	return fmt.Sprint("character ", utf8.RuneCountInString(l.text[:offset])+1)
}

func (l *lexer) unexpected(wanted string) {
	if l.token.kind == endToken {
		l.failAt(l.token.at, "it ends where %s should follow", wanted)
		return
	}
	l.failAt(l.token.at, "expected %s, but found %.30q", wanted, l.text[l.token.at:l.next])
}

// is reports whether the token is the symbol, or the keyword in any letter case.
func (l *lexer) is(text string) bool {
	return (l.token.kind == wordToken || l.token.kind == symbolToken) && strings.EqualFold(l.token.text, text)
}

// take moves past the token if it is the symbol or keyword, and reports whether it was.
func (l *lexer) take(text string) bool {
	found := l.is(text)
	if found {
		l.advance()
	}
	return found
}

// takeAny is take for several, and returns the one that it found, or "".
func (l *lexer) takeAny(texts []string) string {
	for _, text := range texts {
		if l.take(text) {
			return text
		}
	}
	return ""
}

func (l *lexer) require(text string) {
	if !l.take(text) {
		l.unexpected("'" + text + "'")
	}
}

// numberSize returns the length of the number that starts the text, such as 1, 1., .5 or 1.5e-3, or 0 for none.
func numberSize(text string) int {
	rest := afterDigits(text)
	rest = afterDigits(strings.TrimPrefix(rest, "."))
	size := len(text) - len(rest)
	if size == 0 || text[:size] == "." {
		return 0
	}
	if rest == "" || (rest[0] != 'e' && rest[0] != 'E') {
		return size
	}
	exponent := rest[1:]
	if exponent != "" && (exponent[0] == '+' || exponent[0] == '-') {
		exponent = exponent[1:]
	}
	if after := afterDigits(exponent); len(after) < len(exponent) {
		return len(text) - len(after)
	}
	return size
}

func afterDigits(text string) string { return strings.TrimLeft(text, "0123456789") }

func startsWord(r rune) bool { return unicode.IsLetter(r) || r == '_' || r == ':' }

func continuesWord(r rune) bool {
	return startsWord(r) || r == '.' || unicode.In(r, unicode.N, unicode.M)
}

func (l *lexer) advance() {
	rest := strings.TrimLeftFunc(l.text[l.next:], unicode.IsSpace)
	l.token = token{at: len(l.text) - len(rest)}
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		l.token.kind = endToken
	case first == '\'' || first == '"':
		l.quoted(rest)
		return
	case startsWord(first):
		l.token.kind = wordToken
		size = len(rest) - len(strings.TrimLeftFunc(rest, continuesWord))
	case numberSize(rest) > 0:
		l.token.kind = numberToken
		size = numberSize(rest)
	default:
		l.token.kind = symbolToken
		if len(rest) >= 2 && comparisons[rest[:2]] != nil {
			size = 2
		}
	}
	l.token.text = rest[:size]
	l.next = l.token.at + size
}

// escaped has, for each character that a backslash escapes in a string, what the two stand for.
var escaped = map[byte]byte{
	'a': '\a', 'b': '\b', 't': '\t', 'n': '\n', 'v': '\v', 'f': '\f', 'r': '\r', '\'': '\'', '\\': '\\',
}

// quoted reads up to the closing quote. A quote within is doubled. A backslash that escapes nothing stays.
func (l *lexer) quoted(rest string) {
	quote := rest[0]
	l.token.kind = nameToken
	if quote == '\'' {
		l.token.kind = stringToken
	}
	var room [2][64]byte
	text, pattern := room[0][:0], room[1][:0]
	for i := 1; i < len(rest); i++ {
		c := rest[i]
		var next byte
		if i+1 < len(rest) {
			next = rest[i+1]
		}
		switch {
		case c == quote && next != quote:
			l.token.text = string(text)
			l.token.pattern = l.token.text
			if len(pattern) > len(text) {
				l.token.pattern = string(pattern)
			}
			l.next = l.token.at + i + 1
			return
		case c == quote:
			i++
		case c == '\\' && l.token.kind == stringToken && escaped[next] != 0:
			c = escaped[next]
			i++
			if c == '\\' {
				pattern = append(pattern, c)
			}
		}
		text = append(text, c)
		pattern = append(pattern, c)
	}
	l.failAt(l.token.at, "the quote is never closed")
}
