// Package dindex is the D-index, which hashes objects by their distances to pivots, under any metric.
//
// Each pivot of a level gives an object one bit of its bucket's number: whether it is nearer or farther than the
// median. An object within a margin of any median is excluded, and tries the next level. So the buckets of one
// level are more than twice the margin apart. What every level excludes is in one last bucket.
package dindex

import (
	"maps"
	"math"
	"slices"
	"unsafe"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

type index[T any] struct {
	metric search.Metric[T]
	// pivots has those of all levels, in order. It and the levels change only by being replaced.
	pivots []pivot[T]
	levels []level
	// margin is the D-index's ρ.
	margin float64
	// buckets has those of all levels, in order, and then the exclusion bucket.
	buckets []bucket[T]
	// rowOf finds an object in its bucket, however many are equal to it.
	rowOf map[uint32]uint32
	// rebuildAt is the count at which the levels are chosen anew.
	rebuildAt int
}

// pivot may outlive the item whose object it has.
type pivot[T any] struct {
	object T
	median float64
}

// level has pivots[start:end], and a bucket for each number of that many bits.
type level struct {
	start, end  int
	firstBucket int
}

type bucket[T any] struct {
	items []search.Item[T]
	// toPivots has a row for each item: its distances to the pivots of this level and of those before.
	toPivots []float64
}

// distanceSteps is what a distance counts for. A costly metric looks at the context itself.
const distanceSteps = 32

// measure returns 0 once the meter has stopped, so that what is under way ends soon.
func (x *index[T]) measure(m *halt.Meter, a, b T) float64 {
	if m.Stops(distanceSteps) {
		return 0
	}
	return x.metric(m.Context(), a, b, math.Inf(1))
}

// hash appends an object's distances to a level's pivots, and returns its bucket, or nil if it is excluded.
func (x *index[T]) hash(m *halt.Meter, l level, object T, toPivots []float64) ([]float64, *bucket[T]) {
	number, excluded := 0, false
	for bit, p := range x.pivots[l.start:l.end] {
		distance := x.measure(m, object, p.object)
		toPivots = append(toPivots, distance)
		if distance > p.median+x.margin {
			number |= 1 << bit
		} else if distance > p.median-x.margin {
			excluded = true
		}
	}
	if excluded {
		return toPivots, nil
	}
	return toPivots, &x.buckets[l.firstBucket+number]
}

// locate returns an object's row of distances, and its bucket.
func (x *index[T]) locate(m *halt.Meter, object T) (toPivots []float64, b *bucket[T]) {
	toPivots = make([]float64, 0, len(x.pivots))
	for _, l := range x.levels {
		toPivots, b = x.hash(m, l, object, toPivots)
		if b != nil {
			return toPivots, b
		}
	}
	return toPivots, x.exclusion()
}

func (x *index[T]) exclusion() *bucket[T] { return &x.buckets[len(x.buckets)-1] }

func (x *index[T]) add(b *bucket[T], item search.Item[T], toPivots []float64) {
	x.rowOf[item.ID] = uint32(len(b.items))
	b.items = append(b.items, item)
	b.toPivots = append(b.toPivots, toPivots...)
}

// Insert appends to a bucket, or builds the index anew if its count has doubled.
func (x *index[T]) Insert(m *halt.Meter, item search.Item[T]) {
	if len(x.rowOf)+1 < x.rebuildAt {
		toPivots, b := x.locate(m, item.Object)
		x.add(b, item, toPivots)
		return
	}
	items := make([]search.Item[T], 0, len(x.rowOf)+1)
	for _, b := range x.buckets {
		items = append(items, b.items...)
	}
	*x = *build(m, x.metric, append(items, item))
}

// Delete moves the bucket's last object into the hole.
func (x *index[T]) Delete(m *halt.Meter, item search.Item[T]) bool {
	stored, ok := x.rowOf[item.ID]
	if !ok {
		return false
	}
	row := int(stored)
	toPivots, b := x.locate(m, item.Object)
	if row >= len(b.items) || b.items[row].ID != item.ID {
		return false
	}
	width := len(toPivots)
	last := len(b.items) - 1
	b.items[row] = b.items[last]
	x.rowOf[b.items[row].ID] = stored
	delete(x.rowOf, item.ID)
	b.items = slices.Delete(b.items, last, last+1)
	copy(b.toPivots[row*width:], b.toPivots[last*width:])
	b.toPivots = b.toPivots[:last*width]
	return true
}

// Clone shares the objects and the pivots.
func (x *index[T]) Clone() search.Structure[T] {
	clone := *x
	clone.rowOf = maps.Clone(x.rowOf)
	clone.buckets = make([]bucket[T], len(x.buckets))
	for i, b := range x.buckets {
		clone.buckets[i] = b.clone()
	}
	return &clone
}

func (b bucket[T]) clone() bucket[T] {
	return bucket[T]{items: slices.Clone(b.items), toPivots: slices.Clone(b.toPivots)}
}

// mapEntryBytes is about what rowOf takes for an object.
const mapEntryBytes = 16

// Bytes counts the buckets and the map.
func (x *index[T]) Bytes() int64 {
	total := mapEntryBytes * int64(len(x.rowOf))
	for _, b := range x.buckets {
		total += int64(unsafe.Sizeof(b)) + 8*int64(cap(b.toPivots))
		total += int64(cap(b.items)) * int64(unsafe.Sizeof(search.Item[T]{}))
	}
	return total
}
