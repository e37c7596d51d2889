// Package statistics sums up the values of a property.
package statistics

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
	"plat/internal/fault"
	"plat/internal/props"
)

// Survey asks for a property's statistics. Its fields are those of the public StatisticsQuery.
type Survey struct {
	Property             string
	BBox                 *query.Box
	Heights              *query.Heights
	Filter               string
	FilterToLonLat       func(x, y float64) (lon, lat float64)
	Quantiles, Commonest int
	Indexes              *lookup.Cache
}

// Result sums up a property's values.
type Result struct {
	Count, Nulls, Distinct int
	Min, Max               props.Value
	Quantiles              []props.Value
	Commonest              []ValueCount
}

// ValueCount is a value, and how many features have it.
type ValueCount struct {
	Value props.Value
	Count int
}

// maxListed bounds a survey's quantiles and its commonest values.
const maxListed = 10_000

// Summarize gives the statistics of a property over the features that the survey selects.
func Summarize(ctx context.Context, l *layer.Layer, q *Survey) (*Result, error) {
	if err := l.CheckProperty(q.Property); err != nil {
		return nil, err
	}
	if min(q.Quantiles, q.Commonest) < 0 || max(q.Quantiles, q.Commonest) > maxListed {
		return nil, fault.Invalid("the numbers of quantiles and of commonest values must be from 0 to %d", maxListed)
	}
	cr, err := query.Within(q.BBox, q.Heights)
	if err != nil {
		return nil, err
	}
	if err := cr.AddFilter(l, q.Filter, q.FilterToLonLat); err != nil {
		return nil, err
	}
	p := query.NewPlanner(ctx, l, q.Indexes)
	chosen, err := p.Subset(&cr)
	if err != nil {
		return nil, err
	}
	subject := cql2.Subject{Property: q.Property}
	values, err := distributionOf(p, subject, &chosen)
	if err != nil {
		return nil, err
	}
	s := summary{classes: q.Quantiles, wanted: q.Commonest, numbers: values.numbers}
	for next, err := range values.tallies {
		if err != nil {
			return nil, err
		}
		s.add(next)
	}
	return s.statistics(l, subject, chosen.Count)
}

// summary takes in tallies in the order of their keys. It knows each value by a feature that has it.
type summary struct {
	classes, wanted int
	// numbers is how many features have a number, and passed how many of those have been seen.
	numbers, passed int

	nulls, distinct int
	// ends has the first and the last value: of the numbers, if there are any.
	ends      []layer.Slot
	quantiles []layer.Slot
	commonest []tally
	// toBeat is the count that a value must pass to be among the commonest.
	toBeat int
}

func (s *summary) add(next tally) {
	if query.IsNull(next.key) {
		s.nulls = next.count
		return
	}
	s.distinct++
	isNumber := cql2.NumberKeys.Has(next.key)
	if isNumber || s.numbers == 0 {
		if s.ends == nil {
			s.ends = []layer.Slot{next.first, next.first}
		}
		s.ends[1] = next.first
	}
	if isNumber && s.classes > 0 {
		s.addNumber(next)
	}
	if next.count > s.toBeat && s.wanted > 0 {
		s.commonest = append(s.commonest, tally{count: next.count, first: next.first})
		if len(s.commonest) == 2*s.wanted {
			s.trim()
		}
	}
}

// addNumber takes for quantile i the first number that i parts of all are no greater than,
// as SQL's percentile_disc does.
func (s *summary) addNumber(next tally) {
	s.passed += next.count
	for len(s.quantiles) <= s.classes && len(s.quantiles)*s.numbers <= s.passed*s.classes {
		s.quantiles = append(s.quantiles, next.first)
	}
}

// trim keeps values that are equally common in their own order.
func (s *summary) trim() {
	slices.SortStableFunc(s.commonest, func(a, b tally) int { return cmp.Compare(b.count, a.count) })
	if len(s.commonest) > s.wanted {
		s.commonest = s.commonest[:s.wanted]
		s.toBeat = s.commonest[s.wanted-1].count
	}
}

// statistics reads the values, as the features spell them.
func (s *summary) statistics(l *layer.Layer, subject cql2.Subject, count int) (*Result, error) {
	s.trim()
	slots := slices.Concat(s.ends, s.quantiles)
	for _, each := range s.commonest {
		slots = append(slots, each.first)
	}
	values := make([]props.Value, len(slots))
	copies := map[layer.Slot]props.Value{}
	for i, slot := range slots {
		if copies[slot] == nil {
			r, err := l.Record(slot)
			if err != nil {
				return nil, err
			}
			copies[slot] = bytes.Clone(subject.Value(r))
		}
		values[i] = copies[slot]
	}
	result := &Result{Count: count, Nulls: s.nulls, Distinct: s.distinct}
	if s.ends != nil {
		result.Min, result.Max = values[0], values[1]
	}
	values = values[len(s.ends):]
	result.Quantiles = append(result.Quantiles, values[:len(s.quantiles)]...)
	for i, value := range values[len(s.quantiles):] {
		result.Commonest = append(result.Commonest, ValueCount{Value: value, Count: s.commonest[i].count})
	}
	return result, nil
}
