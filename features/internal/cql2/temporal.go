package cql2

// span is a start and an end; an instant is both.
type span = [2]value

// temporalRelations are Allen's. Each gets the order of a's start to b's start,
// a's start to b's end, a's end to b's start, and a's end to b's end.
var temporalRelations = map[string]func(ss, se, es, ee int) bool{
	"T_AFTER":        func(_, se, _, _ int) bool { return se > 0 },
	"T_BEFORE":       func(_, _, es, _ int) bool { return es < 0 },
	"T_DISJOINT":     func(_, se, es, _ int) bool { return se > 0 || es < 0 },
	"T_INTERSECTS":   func(_, se, es, _ int) bool { return se <= 0 && es >= 0 },
	"T_EQUALS":       func(ss, _, _, ee int) bool { return ss == 0 && ee == 0 },
	"T_CONTAINS":     func(ss, _, _, ee int) bool { return ss < 0 && ee > 0 },
	"T_DURING":       func(ss, _, _, ee int) bool { return ss > 0 && ee < 0 },
	"T_STARTS":       func(ss, _, _, ee int) bool { return ss == 0 && ee < 0 },
	"T_STARTEDBY":    func(ss, _, _, ee int) bool { return ss == 0 && ee > 0 },
	"T_FINISHES":     func(ss, _, _, ee int) bool { return ss > 0 && ee == 0 },
	"T_FINISHEDBY":   func(ss, _, _, ee int) bool { return ss < 0 && ee == 0 },
	"T_MEETS":        func(_, _, es, _ int) bool { return es == 0 },
	"T_METBY":        func(_, se, _, _ int) bool { return se == 0 },
	"T_OVERLAPS":     func(ss, _, es, ee int) bool { return ss < 0 && es > 0 && ee < 0 },
	"T_OVERLAPPEDBY": func(ss, se, _, ee int) bool { return ss > 0 && se < 0 && ee > 0 },
}

func temporal(holds func(ss, se, es, ee int) bool, first, second expression) expression {
	e := condition(func(r *Row) value {
		a, b := asSpan(first.eval(r)), asSpan(second.eval(r))
		if a[0].kind == 0 || b[0].kind == 0 {
			return value{}
		}
		ss, se := order(a[0], b[0]), order(a[0], b[1])
		es, ee := order(a[1], b[0]), order(a[1], b[1])
		return boolean(holds(ss, se, es, ee))
	})
	if first.subject != nil {
		e.term = temporalTerm(first, second, func(s, e int) bool { return holds(s, e, s, e) })
	} else {
		e.term = temporalTerm(second, first, func(s, e int) bool { return holds(-s, -s, -e, -e) })
	}
	return e
}

func asSpan(v value) span {
	if v.kind == intervals {
		return *v.ends
	}
	v = asTime(v)
	return span{v, v}
}

func interval(start, end expression) expression {
	eval := func(r *Row) value {
		ends := span{asTime(start.eval(r)), asTime(end.eval(r))}
		if ends[0].kind == 0 || ends[1].kind == 0 {
			return value{}
		}
		return value{kind: intervals, ends: &ends}
	}
	return folded(expression{kinds: intervals, eval: eval}, start, end)
}

// intervalEnd reads '..' as open.
func (p *parser) intervalEnd(e expression, open value) expression {
	if !e.constant {
		return e
	}
	v := e.eval(nil)
	if string(v.text) == ".." {
		return constant(open)
	}
	v = asTime(v)
	if v.kind == 0 {
		p.failAt(e.at, "an interval's end is a date, a timestamp or '..'")
	}
	return constant(v)
}

func (p *parser) instant(text expression, dateOnly bool) expression {
	var v value
	if text.constant {
		v = asTime(text.eval(nil))
	}
	if v.kind == 0 || v.dateOnly != dateOnly {
		p.failAt(text.at, "write DATE('2024-05-31') or TIMESTAMP('2024-05-31T12:00:00Z')")
	}
	return constant(v)
}
