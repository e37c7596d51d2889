package crs

import (
	"slices"
	"strings"

	"plat/internal/fault"
)

const maxWKTDepth = 16

// element is KEYWORD[value, ..., CHILD[...], ...]. The methods accept a nil one.
type element struct {
	keyword  string
	values   []string
	children []*element
}

// is reports whether the element has one of the keywords.
func (e *element) is(keywords []string) bool { return e != nil && slices.Contains(keywords, e.keyword) }

// find returns the first child with one of the keywords.
func (e *element) find(keywords ...string) *element {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if child.is(keywords) {
			return child
		}
	}
	return nil
}

func (e *element) value(i int) string {
	if e == nil || i >= len(e.values) {
		return ""
	}
	return e.values[i]
}

func (e *element) name() string { return e.value(0) }

// number returns NaN if there is none.
func (e *element) number(i int) float64 { return number(e.value(i)) }

type wktReader struct {
	text string
	at   int
}

// parseTree reads the first element. Esri lets a vertical system follow it.
func parseTree(text string) (*element, error) {
	r := wktReader{text: text}
	keyword := r.word()
	if root := r.element(keyword, 0); root != nil {
		return root, nil
	}
	return nil, fault.New(ErrWrongSystem, "the coordinate system is not valid WKT, at character %d; "+
		"name it with source-crs, such as source-crs=EPSG:27700", r.at+1)
}

// take skips white space, and reads the next byte if it is one of the set.
func (r *wktReader) take(set string) bool {
	r.at = len(r.text) - len(strings.TrimLeft(r.text[r.at:], " \t\r\n"))
	found := r.at < len(r.text) && strings.IndexByte(set, r.text[r.at]) >= 0
	if found {
		r.at++
	}
	return found
}

// word reads a bare or quoted value.
func (r *wktReader) word() string {
	if r.take(`"`) {
		start := r.at
		for ; r.at < len(r.text); r.at++ {
			if strings.HasPrefix(r.text[r.at:], `""`) {
				r.at++
			} else if r.text[r.at] == '"' {
				r.at++
				return r.text[start : r.at-1]
			}
		}
		return ""
	}
	start := r.at
	for r.at < len(r.text) && strings.IndexByte("[](),\" \t\r\n", r.text[r.at]) < 0 {
		r.at++
	}
	return r.text[start:r.at]
}

// element reads what follows a keyword, and returns nil if that is malformed.
func (r *wktReader) element(keyword string, depth int) *element {
	if depth > maxWKTDepth || !r.take("[(") {
		return nil
	}
	e := &element{keyword: strings.ToUpper(keyword)}
	for more := true; more; more = r.take(",") {
		word := r.word()
		if !r.take("[(") {
			e.values = append(e.values, word)
			continue
		}
		r.at-- // The child reads its own bracket.
		child := r.element(word, depth+1)
		if child == nil {
			return nil
		}
		e.children = append(e.children, child)
	}
	if !r.take("])") {
		return nil
	}
	return e
}
