package cql2

import "plat/features/internal/keyset"

// choices is the list of an IN. Its plain text and numbers, which may be very many, are kept as sets.
type choices struct {
	texts  map[string]bool
	wholes map[int64]bool
	// fractions holds the numbers that are not whole, and rounded the whole ones as floats.
	fractions, rounded map[float64]bool
	// comparable is the kinds that can be compared with every item in the sets.
	comparable kind
	others     []evaluator
}

func newChoices() *choices {
	return &choices{
		texts:      map[string]bool{},
		wholes:     map[int64]bool{},
		fractions:  map[float64]bool{},
		rounded:    map[float64]bool{},
		comparable: anything,
	}
}

// addPlain puts the value in a set, and reports false if none is for its kind.
func (c *choices) addPlain(v value) bool {
	switch {
	case v.kind == texts:
		c.texts[string(v.text)] = true
	case v.whole:
		c.wholes[v.integer] = true
		c.rounded[v.number] = true
	case v.kind == numbers && v.text == nil:
		c.fractions[v.number] = true
	default:
		return false
	}
	return true
}

// add puts a constant in the sets, and reports false if it does not fit them. One that is
// to be compared with ids goes in as text and as a number, if it is both.
func (c *choices) add(item expression, forIDs bool) bool {
	v := item.eval(nil)
	kinds := v.kind
	if number := quotedNumber(item); forIDs && number.whole {
		c.addPlain(number)
		kinds |= numbers
	}
	if !c.addPlain(v) {
		return false
	}
	c.comparable &= kinds
	return true
}

// holdsPlain compares as order does. The value must not be a time, which would be compared with text.
func (c *choices) holdsPlain(v value) bool {
	switch {
	case v.kind == texts:
		return c.texts[string(v.text)]
	case v.whole:
		return c.wholes[v.integer] || c.fractions[v.number]
	case v.kind == numbers:
		return c.fractions[v.number] || (v.text == nil && c.rounded[v.number])
	}
	return false
}

// setParts is what the sets of one IN count for among a filter's parts.
const setParts = 4

// among reads the list of an IN.
func (p *parser) among(left expression) expression {
	if quotedNumber(left).kind == numbers { // What it is depends on each item.
		return anyOf(p.list(func() expression { return p.compare(left, p.sum(), isEqual) }))
	}
	list := newChoices()
	var termers []termer
	p.count(setParts)
	p.each(func() {
		before := p.parts
		item := p.comparand(left, p.sum())
		plain := item.constant && left.kinds != times && list.add(item, left.isID())
		if !plain {
			list.others = append(list.others, item.eval)
			termers = append(termers, comparisonTerm(left, item, isEqual))
			return
		}
		// A lone value is cheap in a set, but one that was worked out has had its cost.
		if p.parts <= before+2 {
			p.parts = before
		}
	})
	eval := left.eval
	e := condition(func(r *Row) value { return list.holds(r, eval(r)) })
	if left.subject == nil {
		return e
	}
	if list.comparable != anything {
		termers = append(termers, split(*left.subject, list.keys))
	}
	e.term = decidedTerm(termers, true)
	return e
}

// keys returns those of the values in the sets, and of all that can be compared with each of them.
func (c *choices) keys() (holding, known keyset.Set) {
	var sets []keyset.Set
	for text := range c.texts {
		sets = append(sets, keyset.Only(textTag+text))
	}
	for n := range c.wholes {
		sets = append(sets, sides(integer(n))[1])
	}
	for f := range c.fractions {
		sets = append(sets, sides(float(f))[1])
	}
	if c.comparable&texts != 0 {
		known = keyset.WithPrefix(textTag)
	}
	if c.comparable&numbers != 0 {
		known = keyset.Union(known, NumberKeys)
	}
	return keyset.Union(sets...), known
}

// holds is unknown if no item is equal to the value and some item cannot be compared with it.
func (c *choices) holds(r *Row, v value) value {
	if v.kind == 0 {
		return v
	}
	if c.holdsPlain(v) {
		return boolean(true)
	}
	result := boolean(false)
	if c.comparable&v.kind == 0 {
		result = value{}
	}
	for _, item := range c.others {
		equal := compared(v, item(r), isEqual)
		if equal.isTrue() {
			return equal
		}
		if equal.kind == 0 {
			result = equal
		}
	}
	return result
}
