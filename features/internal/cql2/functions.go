package cql2

import "slices"

// foldedBytesPerPart is how much constant text is converted in the time that one part takes to compile.
const foldedBytesPerPart = 16

// call reads a function's arguments; name is in upper case.
func (p *parser) call(name string, at int) expression {
	switch {
	case textFunctions[name] != nil:
		text := p.arguments(name, at, p.argumentOf(texts), 1)[0]
		if text.constant {
			p.count(len(text.eval(nil).text) / foldedBytesPerPart)
		}
		if p.err != nil {
			return text
		}
		return converted(text, name)
	case name == "DATE" || name == "TIMESTAMP":
		text := p.arguments(name, at, p.argumentOf(texts), 1)[0]
		return p.instant(text, name == "DATE")
	case name == "INTERVAL":
		ends := p.arguments(name, at, p.argumentOf(texts|times), 2)
		start := p.intervalEnd(ends[0], beginning)
		end := p.intervalEnd(ends[1], forever)
		return interval(start, end)
	case temporalRelations[name] != nil:
		pair := p.arguments(name, at, p.argumentOf(texts|times|intervals), 2)
		return temporal(temporalRelations[name], pair[0], pair[1])
	case name == "BBOX":
		corners := p.arguments(name, at, p.argumentOf(numbers), 4, 6)
		return p.boxLiteral(corners, at)
	case spatialRelations[name] != nil:
		pair := p.arguments(name, at, p.geometryArgument, 2)
		return spatial(name, pair[0], pair[1])
	case arrayRelations[name] != nil:
		pair := p.arguments(name, at, p.arrayArgument, 2)
		return arrayRelation(arrayRelations[name], pair[0], pair[1])
	}
	p.failAt(at, "there is no function %.40q; "+
		"there are CASEI, ACCENTI, DATE, TIMESTAMP, INTERVAL, BBOX, and CQL2's S_, T_ and A_ functions", name)
	return constant(value{})
}

// arguments reads a list whose length must be one of counts. It returns at least counts[0], even after an error.
func (p *parser) arguments(function string, at int, argument func() expression, counts ...int) []expression {
	list := p.list(argument)
	if !slices.Contains(counts, len(list)) {
		p.failAt(at, "%s takes %d arguments, not %d", function, counts[0], len(list))
	}
	for len(list) < counts[0] {
		list = append(list, constant(value{}))
	}
	return list
}

// argumentOf returns a reader of one argument of the wanted kinds.
func (p *parser) argumentOf(wanted kind) func() expression {
	return func() expression { return p.expect(p.sum(), wanted) }
}
