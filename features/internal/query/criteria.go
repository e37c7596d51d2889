package query

import (
	"context"
	"slices"
	"strings"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// Criteria is what a feature must meet.
type Criteria struct {
	// bbox holds windows of which it must intersect one, or is nil.
	bbox []geo.Box
	// hint holds windows outside which no test can pass, or is nil.
	hint []geo.Box
	// filters may have terms for property indexes, and tests have none.
	filters []*cql2.Filter
	tests   Tests
}

// AllTests is the filters and tests, for a search that uses no property index. It leaves out the box.
func (cr *Criteria) AllTests() Tests {
	var all Tests
	for _, filter := range cr.filters {
		all = append(all, filter.Match)
	}
	return append(all, cr.tests...)
}

// Terms has one for each filter, or nil.
func (cr *Criteria) Terms() []*cql2.Term {
	terms := make([]*cql2.Term, len(cr.filters))
	for i, filter := range cr.filters {
		terms[i] = filter.Term()
	}
	return terms
}

// region returns the narrowest windows that the criteria offer, which may be nil, and whether they are the hint's.
func (cr *Criteria) region() (_ region, byHint bool) {
	if cr.hint != nil && slices.Equal(cql2.Narrower(cr.bbox, cr.hint), cr.hint) {
		return region{windows: cr.hint}, true
	}
	return region{windows: cr.bbox, exact: true}, false
}

// Tests are conditions on a feature.
type Tests []func(*cql2.Row) bool

// Pass reports whether a feature passes them all. It means nothing if the row's meter stops.
func (all Tests) Pass(row *cql2.Row) bool {
	for _, test := range all {
		if !test(row) {
			return false
		}
	}
	return true
}

// Within returns the criteria of a box and its heights. Either may be nil.
func Within(box *Box, heights *Heights) (cr Criteria, err error) {
	if box != nil {
		cr.bbox, err = box.windows()
		if err != nil {
			return cr, err
		}
	}
	err = cr.addHeights(heights)
	return cr, err
}

// AddTest asks that a feature passes a test, which no index can serve.
func (cr *Criteria) AddTest(test func(*cql2.Row) bool) { cr.tests = append(cr.tests, test) }

// AddFilter compiles a CQL2 filter, unless it is empty.
func (cr *Criteria) AddFilter(l *layer.Layer, text string, toLonLat func(x, y float64) (lon, lat float64)) error {
	if text == "" {
		return nil
	}
	against := cql2.Context{Property: l.PropertyTypes}
	if toLonLat != nil {
		against.ToLonLat = func(p geo.Point) geo.Point {
			lon, lat := toLonLat(p.X, p.Y)
			return geo.Point{X: lon, Y: lat}
		}
	}
	filter, err := cql2.Parse(text, against)
	if err != nil {
		return err
	}
	cr.hint = cql2.Narrower(cr.hint, filter.Windows())
	cr.filters = append(cr.filters, filter)
	return nil
}

// inQuotes escapes text for CQL2.
var inQuotes = strings.NewReplacer(`\`, `\\`, `'`, `''`)

func (cr *Criteria) addEqual(l *layer.Layer, name, value string) error {
	if name == "id" && !l.Schema().Has(name) {
		return cr.AddFilter(l, "id = '"+inQuotes.Replace(value)+"'", nil)
	}
	types, err := l.PropertyTypes(name)
	if err != nil {
		return err
	}
	equal, err := cql2.Equal(name, value, types)
	if err != nil {
		return err
	}
	cr.filters = append(cr.filters, equal)
	return nil
}

// addInterval bounds the layer's time property, unless both ends are empty.
// With no such property, it only checks them.
func (cr *Criteria) addInterval(ctx context.Context, l *layer.Layer, indexes *lookup.Cache, since, until string) error {
	if since == "" && until == "" {
		return nil
	}
	property := l.Head().TimeProperty
	reading, err := timeReading(ctx, l, indexes)
	if err != nil {
		return err
	}
	during, err := cql2.During(property, reading, since, until)
	if err != nil || property == "" {
		return err
	}
	cr.filters = append(cr.filters, during)
	return nil
}

// addGeometry asks that "feature predicate g" holds, unless g is nil.
func (cr *Criteria) addGeometry(g *geo.Geometry, predicate Predicate, distance *float64) error {
	if g == nil {
		if predicate != "" || distance != nil {
			return fault.Invalid("a predicate or a distance needs a geometry")
		}
		return nil
	}
	holds, err := predicate.Test(distance)
	if err != nil {
		return err
	}
	drawn := shape.New(*g)
	windows := drawn.Windows()
	if distance != nil && len(windows) > 0 {
		windows = sphere.Around(drawn.Box, *distance)
	}
	cr.hint = cql2.Narrower(cr.hint, windows)
	cr.tests = append(cr.tests, func(row *cql2.Row) bool {
		row.Meter.Count(drawn.Steps())
		return holds(row.Meter.Context(), row.Shape(), drawn)
	})
	return nil
}

// Matcher compiles a CQL2 text filter to a test of records, which is for one goroutine.
func Matcher(ctx context.Context, l *layer.Layer, filter string) (func(page.Record) (bool, error), error) {
	var cr Criteria
	if err := cr.AddFilter(l, filter, nil); err != nil {
		return nil, err
	}
	all := cr.AllTests()
	row := cql2.Row{Meter: halt.On(ctx)}
	return func(r page.Record) (bool, error) {
		row.Record = r
		passes := all.Pass(&row)
		return passes, ctx.Err()
	}, nil
}
