// Package scan is the kind that has no structure: it measures every object.
package scan

import (
	"slices"
	"unsafe"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Objects is a list of objects under any metric.
type Objects[T any] struct {
	metric search.Metric[T]
	items  []search.Item[T]
}

// LoadObjects does not keep the slice.
func LoadObjects[T any](metric search.Metric[T], items []search.Item[T]) *Objects[T] {
	return &Objects[T]{metric: metric, items: slices.Clone(items)}
}

// Insert appends.
func (s *Objects[T]) Insert(_ *halt.Meter, item search.Item[T]) { s.items = append(s.items, item) }

// Delete moves the last object into the hole.
func (s *Objects[T]) Delete(m *halt.Meter, item search.Item[T]) bool {
	m.Count(len(s.items))
	i := slices.IndexFunc(s.items, func(each search.Item[T]) bool { return each.ID == item.ID })
	if i < 0 {
		return false
	}
	last := len(s.items) - 1
	s.items[i] = s.items[last]
	s.items = slices.Delete(s.items, last, last+1)
	return true
}

// Search measures every object that the collector accepts.
func (s *Objects[T]) Search(like T, c *search.Collector) {
	c.NodesRead++
	for _, item := range s.items {
		if c.Stops(64) {
			return
		}
		if c.Accepts(item.ID) {
			c.DistancesComputed++
			c.Offer(item.ID, s.metric(c.Context(), like, item.Object, c.Radius()))
		}
	}
}

// Clone shares the objects.
func (s *Objects[T]) Clone() search.Structure[T] { return LoadObjects(s.metric, s.items) }

// Bytes is the size of the list.
func (s *Objects[T]) Bytes() int64 {
	return int64(cap(s.items)) * int64(unsafe.Sizeof(search.Item[T]{}))
}
