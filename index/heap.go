package index

import "math"

// candidate is an opened node waiting to give up its next entry, a part of a subset, or an entry.
type candidate struct {
	distance float64
	opened   int
	entry    Entry
}

// The values of candidate.opened for an entry at its bound, and at its true distance.
const (
	unmeasured = -1
	measured   = -2
)

// precedes makes tied entries come out by id. A node has the least id that
// may be below it, 0 if that is not known, and goes before an entry with that id.
func (c *candidate) precedes(o *candidate) bool {
	if c.distance != o.distance {
		return c.distance < o.distance
	}
	if c.entry.ID != o.entry.ID {
		return c.entry.ID < o.entry.ID
	}
	return c.opened > o.opened
}

// candidateHeap is a binary min-heap; container/heap would allocate on each push.
type candidateHeap []candidate

// offer pushes a candidate unless it is infinitely far.
func (h *candidateHeap) offer(c candidate) {
	if !math.IsInf(c.distance, 1) {
		h.push(c)
	}
}

func (h *candidateHeap) push(c candidate) {
	*h = append(*h, c)
	heap := *h
	at := len(heap) - 1
	for at > 0 {
		parent := (at - 1) / 2
		if !c.precedes(&heap[parent]) {
			break
		}
		heap[at] = heap[parent]
		at = parent
	}
	heap[at] = c
}

func (h *candidateHeap) pop() candidate {
	heap := *h
	last := len(heap) - 1
	first, moved := heap[0], heap[last]
	at := 0
	for child := 1; child < last; child = 2*at + 1 {
		if child+1 < last && heap[child+1].precedes(&heap[child]) {
			child++
		}
		if !heap[child].precedes(&moved) {
			break
		}
		heap[at] = heap[child]
		at = child
	}
	heap[at] = moved
	*h = heap[:last]
	return first
}
