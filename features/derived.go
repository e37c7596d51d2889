package features

import (
	"context"
	"slices"

	"plat/features/internal/query"
	"plat/features/internal/query/derived"
	"plat/features/internal/query/dissolve"
	"plat/internal/fault"
	"plat/internal/geometry/measure"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Derived is features that are computed as they are read. To store them, pass Features to [DB.Import].
type Derived struct {
	// Properties lists the names that the features can have.
	Properties []string
	Features   Source

	offer func(name string) bool
}

func publicDerived(d derived.Features, err error) (*Derived, error) {
	if err != nil {
		return nil, err
	}
	features := func(yield func([]Feature, error) bool) {
		for items, err := range d.Items {
			if !yield(featuresOf(items), err) {
				return
			}
		}
	}
	return &Derived{Properties: d.Properties, Features: features, offer: d.Offer}, nil
}

// checker returns a function that refuses a name that the features cannot
// have, and adds to them a property that they have only on request.
func (d *Derived) checker() func(name string) error {
	known := props.Choose(append([]string{measure.AreaName, measure.LengthName}, d.Properties...))
	return func(name string) error {
		if known.Has([]byte(name)) {
			return nil
		}
		if d.offer != nil && d.offer(name) {
			known[name] = struct{}{}
			d.Properties = append(slices.Clip(d.Properties), name)
			return nil
		}
		// The computed ones come last.
		last := d.Properties[max(len(d.Properties)-20, 0):]
		return fault.Invalid("the result has no property %.100q; it has %.100q", name, last)
	}
}

// Choose keeps only the named properties, unless names is nil. They may include plat:area and plat:length and,
// for an overlay, those of the two whole features: left_plat:area and so on. Call it before Features is read.
func (d *Derived) Choose(names []string) error {
	if names == nil {
		return nil
	}
	check := d.checker()
	chosen := props.Names{}
	var distinct []string
	for _, name := range names {
		if err := check(name); err != nil {
			return err
		}
		if !chosen.Has([]byte(name)) {
			chosen[name] = struct{}{}
			distinct = append(distinct, name)
		}
	}
	d.Properties = distinct
	d.offer = nil
	all := d.Features
	d.Features = func(yield func([]Feature, error) bool) {
		for batch, err := range all {
			for i := range batch {
				item := page.Item{Properties: batch[i].Properties, Geometry: *batch[i].Geometry.flat()}
				batch[i].Properties = chosen.AppendChosen(nil, item.WithMeasures(chosen))
			}
			if !yield(batch, err) {
				return
			}
		}
	}
	return nil
}

// Having keeps only the features that pass a CQL2 filter, which may name whatever [Derived.Choose] may.
func (d *Derived) Having(filter string) error { return d.HavingContext(context.Background(), filter) }

// HavingContext is [Derived.Having], but Features fails with the context's error soon after it ends.
func (d *Derived) HavingContext(ctx context.Context, filter string) error {
	if filter == "" {
		return nil
	}
	test, err := derived.Having(ctx, filter, d.checker())
	if err != nil {
		return err
	}
	all := d.Features
	d.Features = func(yield func([]Feature, error) bool) {
		for batch, err := range all {
			if err == nil {
				batch, err = passing(batch, test)
			}
			if !yield(batch, err) || err != nil {
				return
			}
		}
	}
	return nil
}

// passing keeps, in place, the features that pass the test.
func passing(batch []Feature, test func(page.Item) (bool, error)) ([]Feature, error) {
	kept := batch[:0]
	for _, f := range batch {
		passes, err := test(page.Item{ID: []byte(f.ID.json), Properties: f.Properties, Geometry: *f.Geometry.flat()})
		if err != nil {
			return nil, err
		}
		if passes {
			kept = append(kept, f)
		}
	}
	return kept, nil
}

// Aggregate sums up a property over many features. The result is the property
// Function_Property. As in SQL, nulls are passed over, and no values give null.
type Aggregate struct {
	// Function is "sum", "mean", "min", "max" or "count".
	Function, Property string
}

func queryAggregates(list []Aggregate) []derived.Aggregate {
	converted := make([]derived.Aggregate, len(list))
	for i, a := range list {
		converted[i] = derived.Aggregate(a)
	}
	return converted
}

// DissolveQuery says which features to merge.
type DissolveQuery struct {
	// By lists the properties whose values make a group. With none, all features are one group.
	By         []string
	Aggregates []Aggregate
	// Filter, in CQL2 text, BBox and Heights select the features.
	Filter  string
	BBox    *Box
	Heights *Heights
}

// Dissolve gives one feature per group, in the order of the groups' values: the
// union of its geometries, with the By properties, feature_count and the aggregates.
func (c *Collection) Dissolve(ctx context.Context, q DissolveQuery) (*Derived, error) {
	terms := dissolve.Terms{
		By:         q.By,
		Aggregates: queryAggregates(q.Aggregates),
		Filter:     q.Filter,
		BBox:       (*query.Box)(q.BBox),
		Heights:    (*query.Heights)(q.Heights),
		Indexes:    c.indexes,
	}
	return publicDerived(dissolve.Run(ctx, c.layer, terms))
}
