package cql2

import "strings"

var comparisons = map[string]func(order int) bool{
	"=":  isEqual,
	"<>": func(o int) bool { return o != 0 },
	"!=": func(o int) bool { return o != 0 },
	"<":  func(o int) bool { return o < 0 },
	"<=": func(o int) bool { return o <= 0 },
	">":  func(o int) bool { return o > 0 },
	">=": func(o int) bool { return o >= 0 },
}

func comparison(first, second expression, holds func(order int) bool) expression {
	a, b := first.eval, second.eval
	e := condition(func(r *Row) value { return compared(a(r), b(r), holds) })
	e.term = comparisonTerm(first, second, holds)
	return e
}

// compare compiles "left holds right". A quoted number is that number beside what is always one.
// Beside the id, it is a number for the ids that are numbers, and text for the rest.
func (p *parser) compare(left, right expression, holds func(order int) bool) expression {
	if right.isID() && left.constant {
		return p.compare(right, left, func(order int) bool { return holds(-order) })
	}
	if number := quotedNumber(right); left.isID() && number.whole {
		return eitherKind(comparison(left, constant(number), holds), comparison(left, right, holds))
	}
	left = unquotedBeside(left, right)
	right = p.comparand(left, right)
	return comparison(left, right, holds)
}

// comparand returns right as it is to be compared with left, and fails if it cannot be.
func (p *parser) comparand(left, right expression) expression {
	right = unquotedBeside(right, left)
	wanted := p.expect(left, scalars).kinds & scalars
	if wanted&(texts|times) != 0 {
		wanted |= texts | times
	}
	if right.kinds&wanted == 0 && p.err == nil {
		p.failAt(right.at, "%s cannot be compared with %s; text goes in single quotes, and numbers in none",
			right.kinds, left.kinds)
	}
	return right
}

func (e expression) isID() bool { return e.subject != nil && *e.subject == Subject{ID: true} }

func unquotedBeside(e, other expression) expression {
	if other.kinds != numbers {
		return e
	}
	if number := quotedNumber(e); number.kind == numbers {
		return placed(constant(number), e.at)
	}
	return e
}

// quotedNumber returns the number that a constant text spells, or null.
func quotedNumber(e expression) value {
	if !e.constant || e.kinds != texts {
		return value{}
	}
	text := strings.TrimPrefix(string(e.eval(nil).text), "+")
	digits := strings.TrimPrefix(text, "-")
	if digits == "" || numberSize(digits) != len(digits) {
		return value{}
	}
	return parseNumber(text)
}

// eitherKind joins two conditions of which at most one is known for any feature.
func eitherKind(first, second expression) expression {
	e := condition(func(r *Row) value {
		if v := first.eval(r); v.kind != 0 {
			return v
		}
		return second.eval(r)
	})
	e.term = func(truth bool) *Term {
		return combine([]*Term{first.term.where(truth), second.term.where(truth)}, true)
	}
	return e
}
