package overlay

// heap has its least item first. container/heap would allocate for each.
type heap[T any] struct {
	items  []T
	before func(a, b T) bool
}

func (h *heap[T]) push(item T) {
	h.items = append(h.items, item)
	i := len(h.items) - 1
	for i > 0 && h.before(item, h.items[(i-1)/2]) {
		h.items[i] = h.items[(i-1)/2]
		i = (i - 1) / 2
	}
	h.items[i] = item
}

func (h *heap[T]) pop() {
	last := len(h.items) - 1
	item := h.items[last]
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && h.before(h.items[child+1], h.items[child]) {
			child++
		}
		if !h.before(h.items[child], item) {
			break
		}
		h.items[i] = h.items[child]
		i = child
	}
	h.items[i] = item
	h.items = h.items[:last]
}
