package cql2

import (
	"plat/internal/geometry/measure"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Row is the feature being tested: Item unless that is nil, or else Record.
// One Row can serve a goroutine for many features.
type Row struct {
	Record page.Record
	Item   *page.Item
	// Meter counts the work of the tests, and stops them.
	Meter halt.Meter

	scratch shape.Shape
	// itemShape is the shape of the item shaped.
	itemShape *shape.Shape
	shaped    *page.Item
}

// Shape returns the feature's geometry, until the feature changes.
func (r *Row) Shape() *shape.Shape {
	if r.Item == nil {
		return r.Record.Shape(&r.scratch)
	}
	if r.shaped != r.Item {
		r.itemShape = shape.New(r.Item.Geometry)
		r.shaped = r.Item
	}
	return r.itemShape
}

func (r *Row) id() []byte {
	if r.Item != nil {
		return r.Item.ID
	}
	return r.Record.ID()
}

// property returns nil, as for a missing value, once the meter stops.
func (r *Row) property(name string) props.Value {
	all := r.properties()
	if r.Meter.Stops(len(all) / halt.BytesPerStep) {
		return nil
	}
	if measure.IsName(name) {
		return r.measure(name)
	}
	return props.Get(all, name)
}

func (r *Row) measure(name string) props.Value {
	item := r.Item
	if item == nil {
		item = new(r.Record.Item())
	}
	if r.Meter.Stops(item.Geometry.Vertices()) {
		return nil
	}
	return item.Value(name)
}

func (r *Row) properties() []byte {
	if r.Item != nil {
		return r.Item.Properties
	}
	return r.Record.Properties()
}
