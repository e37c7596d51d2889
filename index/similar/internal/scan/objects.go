// Package scan is the kind that has no structure: it measures every object.
package scan

import (
	"iter"
	"slices"
	"unsafe"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

const (
	// objectsInPart is how many objects a core takes at a time.
	objectsInPart = 128
	// manyObjects is where other cores repay their start, even if the metric is cheap.
	manyObjects = 2048
)

// Objects is a list of objects under any metric.
type Objects[T any] struct {
	metric  search.Metric[T]
	roster  search.Roster
	objects []T
}

// LoadObjects does not keep the slice.
func LoadObjects[T any](metric search.Metric[T], items []search.Item[T]) *Objects[T] {
	s := &Objects[T]{metric: metric, objects: make([]T, 0, len(items))}
	s.roster.IDs = make([]uint32, 0, len(items))
	for _, item := range items {
		s.Insert(nil, item)
	}
	return s
}

// Insert appends.
func (s *Objects[T]) Insert(_ *halt.Meter, item search.Item[T]) {
	s.roster.Append(item.ID)
	s.objects = append(s.objects, item.Object)
}

// Delete moves the last object into the hole.
func (s *Objects[T]) Delete(m *halt.Meter, item search.Item[T]) bool {
	row, found := s.roster.Remove(m, item.ID)
	if found {
		last := len(s.objects) - 1
		s.objects[row] = s.objects[last]
		s.objects = slices.Delete(s.objects, last, last+1)
	}
	return found
}

// Search measures every object that the collector accepts.
func (s *Objects[T]) Search(like T, c *search.Collector) {
	c.NodesRead++
	count := len(s.objects)
	if count < manyObjects {
		s.offer(like, c, 0, count)
		return
	}
	search.Spread(c, (count+objectsInPart-1)/objectsInPart, func(c *search.Collector, parts iter.Seq[int]) {
		for part := range parts {
			s.offer(like, c, part*objectsInPart, min((part+1)*objectsInPart, count))
		}
	})
}

func (s *Objects[T]) offer(like T, c *search.Collector, start, end int) {
	for row := start; row < end && !c.Stops(64); row++ {
		id := s.roster.IDs[row]
		if c.Accepts(id) {
			c.DistancesComputed++
			c.Offer(id, s.metric(c.Context(), like, s.objects[row], c.Radius()))
		}
	}
}

// Clone shares the objects.
func (s *Objects[T]) Clone() search.Structure[T] {
	return &Objects[T]{metric: s.metric, roster: s.roster.Clone(), objects: slices.Clone(s.objects)}
}

// Bytes is the size of the list.
func (s *Objects[T]) Bytes() int64 {
	var object T
	return s.roster.Bytes() + int64(cap(s.objects))*int64(unsafe.Sizeof(object))
}
