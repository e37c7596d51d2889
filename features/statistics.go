package features

import (
	"context"
	"encoding/json"

	"plat/features/internal/query"
	"plat/features/internal/query/statistics"
)

// StatisticsQuery says which features to sum up, and in how much detail.
type StatisticsQuery struct {
	// BBox, Heights, Filter and FilterToLonLat are as in [Query].
	BBox           *Box
	Heights        *Heights
	Filter         string
	FilterToLonLat func(x, y float64) (lon, lat float64)
	// Quantiles is how many classes to divide the numbers into, and Commonest how many values to list.
	Quantiles, Commonest int
}

// Statistics sums up one property. Values are exact, and spelt as a feature has them; 1 and 1.0 are one value.
type Statistics struct {
	// Count is the features selected, Nulls those with no value, and Distinct the number of different values.
	Count, Nulls, Distinct int
	// Min and Max are of the numbers if there are any, and else of all values, in the order of a sorted query.
	// They are nil if there are none.
	Min, Max json.RawMessage
	// Quantiles has the classes' bounds, from the least number to the greatest. It is nil without numbers.
	Quantiles []json.RawMessage
	// Commonest starts with the commonest value. Those that are equally common are in their own order.
	Commonest []ValueCount
}

// ValueCount is a value, and how many features have it.
type ValueCount struct {
	Value json.RawMessage
	Count int
}

// Statistics sums up a property, from its index where that is quicker than reading the features.
func (c *Collection) Statistics(ctx context.Context, property string, q StatisticsQuery) (*Statistics, error) {
	found, err := statistics.Summarize(ctx, c.layer, &statistics.Survey{
		Property:       property,
		BBox:           (*query.Box)(q.BBox),
		Heights:        (*query.Heights)(q.Heights),
		Filter:         q.Filter,
		FilterToLonLat: q.FilterToLonLat,
		Quantiles:      q.Quantiles,
		Commonest:      q.Commonest,
		Indexes:        c.indexes,
	})
	if err != nil {
		return nil, err
	}
	s := &Statistics{
		Count:    found.Count,
		Nulls:    found.Nulls,
		Distinct: found.Distinct,
		Min:      json.RawMessage(found.Min),
		Max:      json.RawMessage(found.Max),
	}
	for _, bound := range found.Quantiles {
		s.Quantiles = append(s.Quantiles, json.RawMessage(bound))
	}
	for _, each := range found.Commonest {
		s.Commonest = append(s.Commonest, ValueCount{Value: json.RawMessage(each.Value), Count: each.Count})
	}
	return s, nil
}
