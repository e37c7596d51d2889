package cql2

import (
	"math"
	"slices"

	"plat/internal/geometry/geo"
)

func negated(e expression) expression {
	eval, term := e.eval, e.term
	not := condition(func(r *Row) value {
		if v := eval(r); v.kind == booleans {
			return boolean(v.isFalse())
		}
		return value{}
	})
	not.term = func(truth bool) *Term { return term.where(!truth) }
	return not
}

// decided is AND if one false term decides it, and OR if one true term does.
func decided(terms []expression, by bool) expression {
	e := condition(func(r *Row) value {
		result := boolean(!by)
		for _, term := range terms {
			v := term.eval(r)
			if v.kind != booleans {
				result = value{}
			} else if v.isTrue() == by {
				return v
			}
		}
		return result
	})
	termers := make([]termer, len(terms))
	for i := range terms {
		termers[i] = terms[i].term
	}
	e.term = decidedTerm(termers, by)
	return e
}

// allOf takes the windows of the term that has the smallest.
func allOf(terms []expression) expression {
	all := decided(terms, false)
	least := math.Inf(1)
	for _, term := range terms {
		if term.windows == nil {
			continue
		}
		if size := sizeOf(term.windows); all.windows == nil || size < least {
			all.windows = term.windows
			least = size
		}
	}
	return all
}

// Narrower returns the list of windows that covers less; nil stands for everywhere.
func Narrower(a, b []geo.Box) []geo.Box {
	if a == nil || (b != nil && sizeOf(b) < sizeOf(a)) {
		return b
	}
	return a
}

func sizeOf(windows []geo.Box) (sum float64) {
	for _, w := range windows {
		sum += max(w.HalfPerimeter(), 0)
	}
	return sum
}

// anyOf has windows only if every term has.
func anyOf(terms []expression) expression {
	either := decided(terms, true)
	if slices.ContainsFunc(terms, func(e expression) bool { return e.windows == nil }) {
		return either
	}
	for _, term := range terms {
		either.windows = append(either.windows, term.windows...)
	}
	return either
}

func calculation(operator string, first, second expression) expression {
	a, b := first.eval, second.eval
	eval := func(r *Row) value {
		x, y := a(r), b(r)
		if x.kind != numbers || y.kind != numbers {
			return value{}
		}
		return calculate(operator, x, y)
	}
	return folded(expression{kinds: numbers, eval: eval}, first, second)
}

// surelyFits is the size below which a result fits an int64, however its float was rounded.
const surelyFits = 1<<63 - 1<<12

// calculate keeps whole numbers exact as long as they fit.
func calculate(operator string, x, y value) value {
	var approximate float64
	var exact int64
	whole := x.whole && y.whole
	switch operator {
	case "+":
		approximate = x.number + y.number
		exact = x.integer + y.integer
	case "-":
		approximate = x.number - y.number
		exact = x.integer - y.integer
	case "*":
		approximate = x.number * y.number
		exact = x.integer * y.integer
	case "/":
		return float(x.number / y.number)
	case "^":
		return float(math.Pow(x.number, y.number))
	case "%":
		approximate = math.Mod(x.number, y.number)
		if whole && y.integer != 0 {
			exact = x.integer % y.integer
		}
	default: // DIV
		approximate = math.Trunc(x.number / y.number)
		if whole && y.integer != 0 {
			exact = x.integer / y.integer
		}
	}
	if whole && math.Abs(approximate) < surelyFits {
		return integer(exact)
	}
	return float(approximate)
}
