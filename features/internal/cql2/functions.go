package cql2

// call reads a function's arguments; name is in upper case.
func (p *parser) call(name string, at int) expression {
	arguments := func(argument func() expression, counts ...int) []expression {
		list := p.list(argument)
		if len(list) != counts[0] && len(list) != counts[len(counts)-1] {
			p.failAt(at, "%s takes %d arguments, not %d", name, counts[0], len(list))
		}
		for len(list) < counts[0] {
			list = append(list, constant(value{}))
		}
		return list
	}
	of := func(wanted kind) func() expression { return func() expression { return p.expect(p.sum(), wanted) } }
	switch {
	case textFunctions[name] != nil:
		convert, text := textFunctions[name], arguments(of(texts), 1)[0]
		return folded(expression{kinds: texts, eval: func(r *Row) value {
			if v := text.eval(r); v.kind == texts {
				return value{kind: texts, text: convert(v.text)}
			}
			return value{}
		}}, text)
	case name == "DATE" || name == "TIMESTAMP":
		return p.instant(arguments(of(texts), 1)[0], name == "DATE")
	case name == "INTERVAL":
		ends := arguments(of(texts|times), 2)
		return interval(p.intervalEnd(ends[0], beginning), p.intervalEnd(ends[1], forever))
	case temporalRelations[name] != nil:
		pair := arguments(of(texts|times|intervals), 2)
		return temporal(temporalRelations[name], pair[0], pair[1])
	case name == "BBOX":
		return p.boxLiteral(arguments(of(numbers), 4, 6), at)
	case spatialRelations[name] != nil:
		pair := arguments(p.geometryArgument, 2)
		return spatial(name, pair[0], pair[1])
	}
	p.failAt(at, "there is no function %.40q; there are CASEI, ACCENTI, DATE, TIMESTAMP, INTERVAL, BBOX, and CQL2's S_ and T_ functions", name)
	return constant(value{})
}
