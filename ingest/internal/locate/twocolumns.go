package locate

import (
	"cmp"
	"slices"
	"strings"
)

// namedPairs returns the pairs of columns that are named like coordinates.
func (t *table) namedPairs() (candidates []*candidate) {
	taken := map[int]bool{}
	for _, roles := range matchRoles(t.roles()) {
		x, y := roles[0], roles[1]
		if x.column == y.column || taken[x.column] || taken[y.column] {
			continue
		}
		c := t.pairCandidate(x.column, y.column)
		c.rank = max(x.rank, y.rank)
		shown := t.tryPoints(c)
		if !shown && x.family != xyNames && (x.family == gridNames) != t.Projected {
			c.fit = otherSystem
		}
		isGrid := shown && t.Projected && c.fit == fits
		if c.rank > otherPlain && c.fit == unreadable || c.rank == bareLetters && !isGrid {
			continue
		}
		for _, column := range c.Columns {
			taken[column] = true
		}
		candidates = append(candidates, c)
	}
	return candidates
}

// roles lists what the columns may stand for. A name that says nothing leaves it to its brackets or its legend.
func (t *table) roles() (all []role) {
	for i, h := range t.headings {
		roles := h.roles()
		if len(roles) == 0 || roles[0].rank >= affixed && roles[0].family != degreeNames {
			roles = append(roles, h.secondRoles(t.columns[i].Legend)...)
		}
		for _, r := range roles {
			r.column = i
			all = append(all, r)
		}
	}
	return all
}

// fromUnits names the coordinates that CF's units stand for.
var fromUnits = strings.NewReplacer("degrees_east", "lon", "degrees_north", "lat")

func (h heading) secondRoles(legend string) (roles []role) {
	if len(h.note) > 0 {
		roles = headingOf(strings.Join(slices.Concat(h.words, h.note), " ")).roles()
	}
	if legend != "" {
		roles = append(roles, headingOf(fromUnits.Replace(legend)).roles()...)
	}
	for i := range roles {
		roles[i].rank = max(roles[i].rank, affixed)
	}
	return roles
}

// matchRoles pairs each x with a y of its family and stem, the likeliest first.
func matchRoles(roles []role) (pairs [][2]role) {
	type key struct {
		family family
		stem   string
	}
	slices.SortStableFunc(roles, func(a, b role) int { return cmp.Or(cmp.Compare(a.rank, b.rank), a.order-b.order) })
	ys := map[key][]role{}
	for _, r := range roles {
		if r.axis == northward {
			k := key{r.family, r.stem}
			ys[k] = append(ys[k], r)
		}
	}
	paired := map[int]bool{}
	for _, x := range roles {
		k := key{x.family, x.stem}
		if x.axis == eastward && len(ys[k]) > 0 {
			y := ys[k][0]
			ys[k] = ys[k][1:]
			pairs = append(pairs, [2]role{x, y})
			paired[x.column] = true
			paired[y.column] = true
		}
	}
	// A lone longitude and a lone latitude go together whatever else their names have.
	for _, worst := range [...]rank{affixedDegrees, affixed} {
		lone := slices.DeleteFunc(slices.Clone(roles), func(r role) bool {
			return paired[r.column] || r.family != degreeNames || r.fused || r.rank > worst
		})
		slices.SortFunc(lone, func(a, b role) int { return cmp.Compare(a.axis, b.axis) })
		if len(lone) == 2 && lone[0].axis != lone[1].axis {
			return append(pairs, [2]role(lone))
		}
	}
	return pairs
}

// pairCandidate makes the candidate of two columns, with any others that hold parts of their coordinates.
func (t *table) pairCandidate(x, y int) *candidate {
	c := &candidate{
		Choice: Choice{Consumed: -1, X: x, Y: y, Named: true},
		option: t.columns[x].Name + "," + t.columns[y].Name,
	}
	n := notation{projected: t.Projected, letterO: t.headings[x].letterO()}
	c.axes[0] = axisColumns{name: t.columns[x].Name, columns: []int{x}, notation: n}
	c.axes[1] = axisColumns{name: t.columns[y].Name, columns: []int{y}, notation: n}
	if !t.Projected {
		t.addParts(&c.axes)
		t.convert(c, &c.axes[0], eastward)
		t.convert(c, &c.axes[1], northward)
	}
	c.Columns = slices.Concat(c.axes[0].columns, c.axes[1].columns)
	return c
}

var (
	degreeEndings = strings.Fields("deg degree degrees grad grados graus d")
	// partEndings are for the minutes, and the seconds.
	partEndings = [...][]string{
		strings.Fields("min mins minute minutes minuten minutos m"),
		strings.Fields("sec secs second seconds sek sekunden seg segundos s"),
	}
)

// addParts adds the columns of minutes, seconds and hemispheres, if both coordinates have them.
func (t *table) addParts(axes *[2]axisColumns) {
	x, y := &axes[0], &axes[1]
	if t.endsWith(x.columns[0], degreeEndings) && t.endsWith(y.columns[0], degreeEndings) {
		for _, endings := range partEndings {
			if !t.isNextPart(x, endings) || !t.isNextPart(y, endings) {
				break
			}
			x.columns = append(x.columns, x.next())
			y.columns = append(y.columns, y.next())
		}
	}
	xSide := t.hemisphereColumn(x, eastward)
	ySide := t.hemisphereColumn(y, northward)
	if xSide >= 0 && ySide >= 0 {
		x.columns = append(x.columns, xSide)
		y.columns = append(y.columns, ySide)
	}
}

// next returns the column after the coordinate's last.
func (a *axisColumns) next() int { return a.columns[len(a.columns)-1] + 1 }

func (t *table) endsWith(column int, endings []string) bool {
	return column < len(t.columns) &&
		slices.ContainsFunc(endings, func(end string) bool { return strings.HasSuffix(t.headings[column].joined, end) })
}

// isNextPart reports whether a column of numbers with such a name follows one of whole numbers.
func (t *table) isNextPart(a *axisColumns, endings []string) bool {
	if !t.endsWith(a.next(), endings) {
		return false
	}
	hasFraction := func(cell string) bool {
		v, _ := Number(cell)
		return v != float64(int(v))
	}
	isText := func(cell string) bool {
		_, ok := Number(cell)
		return !ok
	}
	return !slices.ContainsFunc(t.values(a.next()-1, SampleRows), hasFraction) &&
		!slices.ContainsFunc(t.values(a.next(), SampleRows), isText)
}

// hemisphereColumn looks beside a coordinate, and two further on, for a column of its letters. It returns -1 for none.
func (t *table) hemisphereColumn(a *axisColumns, want axis) int {
	if t.letteredAxis(a.columns[0]) != anyAxis {
		return -1
	}
	isOther := func(cell string) bool {
		side, err := a.hemisphere(cell)
		return err != nil || side.axis != want
	}
	for _, column := range [...]int{a.next(), a.columns[0] - 1, a.next() + 1} {
		if column < 0 || column >= len(t.columns) {
			continue
		}
		if values := t.values(column, SampleRows); len(values) > 0 && !slices.ContainsFunc(values, isOther) {
			return column
		}
	}
	return -1
}

// convert heeds a unit in a coordinate's header, unless the values show that it has been applied.
func (t *table) convert(c *candidate, a *axisColumns, direction axis) {
	column := a.columns[0]
	perDegree := t.headings[column].perDegree(t.columns[column].Legend, direction)
	if perDegree == 0 {
		return
	}
	var least, largest float64
	for _, cell := range t.values(column, SampleRows) {
		if v, ok := Number(cell); ok && v != -999 && v != -9999 {
			least = min(least, v)
			largest = max(largest, v, -v)
		}
	}
	switch {
	case largest == 0, perDegree < 0 && least < 0:
	case perDegree > 1 && mayBeDegrees(largest), !mayBeDegrees(largest / perDegree):
	default:
		a.perDegree = perDegree
		c.doubt(convertedUnit, "column %.80q", a.name)
	}
}

// letteredAxis returns the axis that the hemispheres in a column's first values all show.
func (t *table) letteredAxis(column int) (shown axis) {
	for _, cell := range t.values(column, formSamples) {
		c, err := notation{}.parse(cell)
		if err != nil || c.axis == anyAxis || shown != anyAxis && c.axis != shown {
			return anyAxis
		}
		shown = c.axis
	}
	return shown
}

// letteredPair finds the two columns, of any names, whose values such as 41.4N and 84.4W tell what they are.
func (t *table) letteredPair() []*candidate {
	byAxis := map[axis][]int{}
	for i, column := range t.columns {
		// Flat 4N and gate 12E have no fraction.
		values := t.values(i, 1)
		if len(values) == 0 || !strings.ContainsAny(values[0], ".°") || strings.ContainsAny(column.Name, ".°") {
			continue
		}
		a := t.letteredAxis(i)
		byAxis[a] = append(byAxis[a], i)
	}
	if len(byAxis[eastward]) != 1 || len(byAxis[northward]) != 1 {
		return nil
	}
	c := t.pairCandidate(byAxis[eastward][0], byAxis[northward][0])
	c.rank = lettered
	c.Named = false
	return []*candidate{c}
}
