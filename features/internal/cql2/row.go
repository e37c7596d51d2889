package cql2

import (
	"plat/internal/geometry/shape"
	"plat/internal/store/page"
)

// Row is the feature being tested: Item unless that is nil, or else Record.
// One Row can serve a goroutine for many features.
type Row struct {
	Record  page.Record
	Item    *page.Item
	scratch shape.Shape
}

// Shape returns the feature's geometry, until the feature changes.
func (r *Row) Shape() *shape.Shape {
	if r.Item != nil {
		return shape.New(r.Item.Geometry)
	}
	return r.Record.Shape(&r.scratch)
}

func (r *Row) id() []byte {
	if r.Item != nil {
		return r.Item.ID
	}
	return r.Record.ID()
}

func (r *Row) properties() []byte {
	if r.Item != nil {
		return r.Item.Properties
	}
	return r.Record.Properties()
}
