package commit

import (
	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// edit puts, patches or deletes one feature, and also returns its old and new geometry.
// Whatever can fail does so before the draft changes.
func edit(d *layer.Draft, change *Change) (Outcome, []geo.Geometry, error) {
	item := change.Item
	if item.Vacant() {
		item.ID = []byte(d.NextID())
	}
	slot, old, err := d.Find(item.ID)
	if err != nil {
		return Outcome{}, nil, err
	}
	if old.Vacant() && change.Op != Put {
		return Outcome{}, nil, d.NoFeature(layer.ID(item.ID))
	}
	if err := change.Condition.check(layer.ID(item.ID), old); err != nil {
		return Outcome{}, nil, err
	}
	if change.KeepID && !old.Vacant() {
		item.ID = old.ID
	}
	id := layer.ID(item.ID)
	switch change.Op {
	case Delete:
		item = page.Item{}
	case Patch:
		item = change.patched(old)
	}
	if err := d.Place(slot, &old, item); err != nil {
		return Outcome{}, nil, err
	}
	return Outcome{ID: id, Created: old.Vacant(), Item: item}, located(old.Geometry, item.Geometry), nil
}

func (change *Change) patched(item page.Item) page.Item {
	if !change.KeepGeometry {
		item.Geometry = change.Item.Geometry
	}
	if !change.KeepProperties {
		item.Properties = props.Merge(item.Properties, change.Item.Properties)
	}
	return item
}

// located returns those of the geometries that have a position.
func located(geometries ...geo.Geometry) []geo.Geometry {
	var list []geo.Geometry
	for _, g := range geometries {
		if g.Vertices() > 0 {
			list = append(list, g)
		}
	}
	return list
}
