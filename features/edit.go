package features

import (
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// edit puts, patches or deletes one feature and returns its old and new geometry.
// Whatever can fail does so before the draft changes.
func (d *draft) edit(c *change, result *WriteResult) (touched []Geometry, err error) {
	item := c.Item
	if item.Vacant() {
		item.ID = []byte(IntID(nextID(d.head.LastID, d.taken)).json)
	}
	s, old, err := d.find(item.ID)
	if err != nil {
		return nil, err
	}
	id := ID{string(item.ID)}
	if old.Vacant() && c.Op != opPut {
		return nil, d.noFeature(id)
	}
	if err := c.Condition.check(id, old); err != nil {
		return nil, err
	}
	if c.KeepID && !old.Vacant() {
		item.ID = old.ID
	}
	result.ID, result.Created = ID{string(item.ID)}, old.Vacant()
	switch c.Op {
	case opDelete:
		item = page.Item{}
	case opPatch:
		item = c.patched(old)
	}
	if err := d.place(s, &old, item); err != nil {
		return nil, err
	}
	result.item = item
	for _, g := range [...]geo.Geometry{old.Geometry, item.Geometry} {
		if g.Vertices() > 0 {
			touched = append(touched, sealed(g))
		}
	}
	return touched, nil
}

func (c *change) patched(item page.Item) page.Item {
	if !c.KeepGeometry {
		item.Geometry = c.Item.Geometry
	}
	if !c.KeepProperties {
		item.Properties = props.Merge(item.Properties, c.Item.Properties)
	}
	return item
}

// place stores item in old's slot. A new feature gets a free slot, and so does
// one that has grown huge, lest every edit of a neighbour rewrite it.
func (d *draft) place(s slot, old *page.Item, item page.Item) error {
	if !old.Vacant() && (item.Bytes() <= page.TargetBytes || old.Bytes() > page.TargetBytes) {
		return d.set(s, item)
	}
	free, err := d.freeSlot(&item)
	if err == nil && !old.Vacant() {
		err = d.set(s, page.Item{})
	}
	if err != nil {
		return err
	}
	return d.set(free, item)
}
