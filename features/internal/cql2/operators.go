package cql2

import (
	"math"
	"slices"

	"plat/internal/geometry/geo"
)

var comparisons = map[string]func(order int) bool{
	"=":  isEqual,
	"<>": func(o int) bool { return o != 0 },
	"!=": func(o int) bool { return o != 0 },
	"<":  func(o int) bool { return o < 0 },
	"<=": func(o int) bool { return o <= 0 },
	">":  func(o int) bool { return o > 0 },
	">=": func(o int) bool { return o >= 0 },
}

func comparison(a, b expression, holds func(order int) bool) expression {
	return condition(func(r *Row) value { return compared(a.eval(r), b.eval(r), holds) })
}

func negated(e expression) expression {
	return condition(func(r *Row) value {
		if v := e.eval(r); v.kind == booleans {
			return boolean(v.isFalse())
		}
		return value{}
	})
}

// decided is AND if one false term decides it, and OR if one true term does.
func decided(terms []expression, by bool) expression {
	return condition(func(r *Row) value {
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
}

// allOf takes the windows of the term that has the smallest.
func allOf(terms []expression) expression {
	all := decided(terms, false)
	for _, term := range terms {
		all.windows = Narrower(all.windows, term.windows)
	}
	return all
}

// Narrower returns the list of windows that covers less; nil stands for everywhere.
func Narrower(a, b []geo.Box) []geo.Box {
	size := func(windows []geo.Box) (sum float64) {
		for _, w := range windows {
			sum += max(w.HalfPerimeter(), 0)
		}
		return sum
	}
	if a == nil || (b != nil && size(b) < size(a)) {
		return b
	}
	return a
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

// among is IN. A list of plain text or whole numbers, which may be long, becomes a set.
func among(e expression, list []expression) expression {
	// The set holds nil if some item has no key.
	set := map[any]bool{}
	var kinds kind
	for _, item := range list {
		kinds |= item.kinds
		var key any
		if item.constant {
			key = setKey(item.eval(nil))
		}
		set[key] = true
	}
	complete := !set[nil]
	return condition(func(r *Row) value {
		v := e.eval(r)
		if complete && v.kind == kinds {
			if key := setKey(v); key != nil {
				return boolean(set[key])
			}
		}
		result := boolean(false)
		for _, item := range list {
			equal := compared(v, item.eval(r), isEqual)
			if equal.isTrue() {
				return equal
			}
			if equal.kind == 0 {
				result = equal
			}
		}
		return result
	})
}

// setKey returns text or a whole number as a map key, and nil for anything else.
func setKey(v value) any {
	switch {
	case v.kind == texts:
		return string(v.text)
	case v.whole:
		return v.integer
	}
	return nil
}

func calculation(operator string, a, b expression) expression {
	eval := func(r *Row) value {
		x, y := a.eval(r), b.eval(r)
		if x.kind != numbers || y.kind != numbers {
			return value{}
		}
		return calculate(operator, x, y)
	}
	return folded(expression{kinds: numbers, eval: eval}, a, b)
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
