package cql2

import (
	"slices"
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
)

const maxDepth = 256

// parser descends from the loosest operator to the tightest:
//
//	OR, AND, NOT, comparisons, + -, * / % DIV, ^, unary minus
type parser struct {
	lexer
	Context
	depth, parts int
	// known holds the names that have been looked up.
	known map[string]expression
	// inPattern is set on the right of a LIKE.
	inPattern bool
}

// count adds to the filter's parts: its names, values, signs and NOTs, but not the plain values of an IN.
func (p *parser) count(parts int) {
	p.parts += parts
	if p.parts > maxParts {
		p.failAt(p.token.at, "it has over %d names and values; list many values with IN", maxParts)
	}
}

// deeper counts a level of nesting. Its result undoes that.
func (p *parser) deeper() (done func()) {
	p.depth++
	if p.depth > maxDepth {
		p.failAt(p.token.at, "it is nested deeper than %d levels", maxDepth)
	}
	return func() { p.depth-- }
}

// expect fails if e can never be one of the kinds.
func (p *parser) expect(e expression, wanted kind) expression {
	if e.kinds&wanted != 0 || p.err != nil {
		return e
	}
	if p.is("ILIKE") {
		p.unexpected("an operator (for ILIKE, write CASEI(name) LIKE CASEI('text%'))")
	} else {
		p.failAt(e.at, "this is %s, but %s is needed", e.kinds, wanted)
	}
	return e
}

func (p *parser) or() expression  { return p.joined("OR", p.and, anyOf) }
func (p *parser) and() expression { return p.joined("AND", p.not, allOf) }

func (p *parser) joined(keyword string, term func() expression, combine func([]expression) expression) expression {
	first := term()
	if !p.is(keyword) {
		return first
	}
	terms := []expression{p.expect(first, booleans)}
	for p.take(keyword) {
		terms = append(terms, p.expect(term(), booleans))
	}
	return placed(combine(terms), first.at)
}

func placed(e expression, at int) expression {
	e.at = at
	return e
}

func (p *parser) not() expression {
	at := p.token.at
	if !p.take("NOT") {
		return placed(p.predicate(), at)
	}
	defer p.deeper()()
	p.count(1)
	operand := p.expect(p.not(), booleans)
	return placed(negated(operand), at)
}

func (p *parser) predicate() expression {
	left := p.sum()
	holds := comparisons[p.token.text]
	if holds != nil && p.token.kind == symbolToken {
		p.advance()
		return p.compare(left, p.sum(), holds)
	}
	var test expression
	is := p.take("IS")
	inverted := p.take("NOT")
	switch {
	case is:
		p.require("NULL")
		test = condition(func(r *Row) value { return boolean(left.eval(r).kind == 0) })
		test.term = nullTerm(left)
	case p.take("LIKE"):
		p.expect(left, texts)
		p.inPattern = true
		pattern := p.expect(p.sum(), texts)
		p.inPattern = false
		test = like(left, pattern)
	case p.take("BETWEEN"):
		above := p.compare(left, p.sum(), comparisons[">="])
		p.require("AND")
		below := p.compare(left, p.sum(), comparisons["<="])
		test = allOf([]expression{above, below})
	case p.take("IN"):
		test = p.among(left)
	case inverted:
		p.unexpected("LIKE, BETWEEN or IN")
		return left
	default:
		return left
	}
	if inverted {
		return negated(test)
	}
	return test
}

// list reads "(a, b, ...)".
func (p *parser) list(element func() expression) (list []expression) {
	p.each(func() { list = append(list, element()) })
	return list
}

// each is list for a caller that keeps the elements itself.
func (p *parser) each(element func()) {
	defer p.deeper()()
	p.require("(")
	element()
	for p.take(",") {
		element()
	}
	p.require(")")
}

func (p *parser) sum() expression     { return p.arithmetic(p.product, "+", "-") }
func (p *parser) product() expression { return p.arithmetic(p.power, "*", "/", "%", "DIV") }
func (p *parser) power() expression   { return p.arithmetic(p.signed, "^") }

func (p *parser) arithmetic(operand func() expression, operators ...string) expression {
	left := operand()
	for {
		operator := p.takeAny(operators)
		if operator == "" {
			return left
		}
		defer p.deeper()() // Each operator puts all before it one level down.
		p.expect(left, numbers)
		right := p.expect(operand(), numbers)
		left = placed(calculation(operator, left, right), left.at)
	}
}

func (p *parser) signed() expression {
	p.count(1)
	at := p.token.at
	sign := p.takeAny([]string{"-", "+"})
	if sign == "" {
		return placed(p.primary(), at)
	}
	defer p.deeper()()
	operand := p.expect(p.signed(), numbers)
	return placed(calculation(sign, constant(integer(0)), operand), at)
}

func (p *parser) primary() expression {
	t := p.token
	switch {
	case t.kind == wordToken && wkt.KindAt(p.text[t.at:]) != geo.KindNone:
		return p.geometryLiteral()
	case p.is("("):
		defer p.deeper()()
		p.advance()
		inner := p.or()
		p.require(")")
		return inner
	case t.kind == symbolToken || t.kind == endToken || slices.ContainsFunc(reserved, p.is):
		p.unexpected("a property or a value")
		return constant(value{})
	}
	p.advance()
	word := strings.ToUpper(t.text)
	switch {
	case t.kind == stringToken && p.inPattern:
		return constant(value{kind: texts, text: []byte(t.pattern)})
	case t.kind == stringToken:
		return constant(value{kind: texts, text: []byte(t.text)})
	case t.kind == numberToken:
		number := parseNumber(t.text)
		if number.kind == 0 {
			p.failAt(t.at, "the number is out of range")
		}
		return constant(number)
	case t.kind == wordToken && p.is("("):
		return p.call(word, t.at)
	case t.kind == wordToken && (word == "TRUE" || word == "FALSE"):
		return constant(boolean(word == "TRUE"))
	case t.kind == wordToken && word == "NULL":
		p.failAt(t.at, "nothing equals NULL; write IS NULL")
	}
	e, ok := p.known[t.text]
	if !ok {
		e = p.property(t)
		p.known[t.text] = e
	}
	return e
}

var reserved = []string{"AND", "OR", "NOT", "LIKE", "BETWEEN", "IS"}

// property lets a real property hide the names for the feature's id and geometry.
func (p *parser) property(t token) expression {
	name := t.text
	types, err := p.Property(name)
	switch {
	case err == nil:
		e := expression{eval: func(r *Row) value { return fromJSON(r.property(name)) }}
		e.subject = &Subject{Property: name}
		e.term = orderTerm(*e.subject, boolean(true), isEqual) // For when it stands alone as a condition.
		for _, each := range types {
			e.kinds |= kindOfType[each]
		}
		if e.kinds == 0 {
			e.kinds = anything
		}
		return e
	case isGeometryName(name):
		return ownGeometry
	case name == "id":
		eval := func(r *Row) value { return fromJSON(r.id()) }
		return expression{kinds: numbers | texts, eval: eval, subject: &Subject{ID: true}}
	}
	p.failAt(t.at, "%v. Text goes in single quotes", err)
	return constant(value{})
}
