package index

// candidate is an opened node waiting to give up its next entry, or a measured entry.
type candidate struct {
	distance float64
	opened   int
	entry    Entry
}

// measured is candidate.opened for a measured entry.
const measured = -1

// precedes lets nodes go first at equal distance, so that all tied entries are
// queued before one is reported, and come out by id.
func (c *candidate) precedes(o *candidate) bool {
	if c.distance != o.distance {
		return c.distance < o.distance
	}
	if c.opened != o.opened {
		return c.opened > o.opened
	}
	return c.entry.ID < o.entry.ID
}

// candidateHeap is a binary min-heap; container/heap would allocate on each push.
type candidateHeap []candidate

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
