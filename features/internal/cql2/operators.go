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
			if v := term.eval(r); v.kind != booleans {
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
	if a == nil || b != nil && size(b) < size(a) {
		return b
	}
	return a
}

// anyOf has windows only if every term has.
func anyOf(terms []expression) expression {
	either := decided(terms, true)
	if !slices.ContainsFunc(terms, func(e expression) bool { return e.windows == nil }) {
		for _, term := range terms {
			either.windows = append(either.windows, term.windows...)
		}
	}
	return either
}

// among is IN. A list of plain text or whole numbers, which may be long, becomes a set.
func among(e expression, list []expression) expression {
	set := map[any]bool{}
	key := func(v value) any {
		if v.kind == texts {
			return string(v.text)
		} else if v.whole {
			return v.integer
		}
		return nil
	}
	kinds := kind(0)
	for _, item := range list {
		if kinds |= item.kinds; item.constant {
			set[key(item.eval(nil))] = true
		} else {
			set[nil] = true
		}
	}
	return condition(func(r *Row) value {
		v, result := e.eval(r), boolean(false)
		if k := key(v); k != nil && !set[nil] && v.kind == kinds {
			return boolean(set[k])
		}
		for _, item := range list {
			if equal := compared(v, item.eval(r), isEqual); equal.isTrue() {
				return equal
			} else if equal.kind == 0 {
				result = equal
			}
		}
		return result
	})
}

func calculation(operator string, a, b expression) expression {
	return folded(expression{kinds: numbers, eval: func(r *Row) value {
		x, y := a.eval(r), b.eval(r)
		if x.kind != numbers || y.kind != numbers {
			return value{}
		}
		return calculate(operator, x, y)
	}}, a, b)
}

// calculate keeps whole numbers exact as long as they fit.
func calculate(operator string, x, y value) value {
	var approximate float64
	var exact int64
	whole := x.whole && y.whole
	switch operator {
	case "+":
		approximate, exact = x.number+y.number, x.integer+y.integer
	case "-":
		approximate, exact = x.number-y.number, x.integer-y.integer
	case "*":
		approximate, exact = x.number*y.number, x.integer*y.integer
	case "/":
		return float(x.number / y.number)
	case "^":
		return float(math.Pow(x.number, y.number))
	case "%":
		if approximate = math.Mod(x.number, y.number); whole && y.integer != 0 {
			exact = x.integer % y.integer
		}
	default:
		if approximate = math.Trunc(x.number / y.number); whole && y.integer != 0 {
			exact = x.integer / y.integer
		}
	}
	if whole && math.Abs(approximate) < 1<<63-1<<12 {
		return integer(exact)
	}
	return float(approximate)
}
