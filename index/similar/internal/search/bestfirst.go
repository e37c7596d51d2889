package search

// Frontier is the nodes that a search has yet to open, each with a distance that nothing in it is below.
type Frontier[N any] struct {
	collector *Collector
	// heap has the least bound first.
	heap []pending[N]
}

type pending[N any] struct {
	bound float64
	node  N
}

// nodeSteps is about the work of opening a node, besides what its opener counts.
const nodeSteps = 64

// BestFirst opens nodes by rising bound until the rest are past the collector's radius, or that stops.
// Opening a node offers its objects or adds its children, and counts the work.
func BestFirst[N any](c *Collector, root N, open func(node N, f *Frontier[N])) {
	f := &Frontier[N]{heap: make([]pending[N], 0, 64)}
	f.Search(c, root, open)
}

// Search is [BestFirst] in the room that the frontier has from earlier searches. It keeps nothing of this one.
func (f *Frontier[N]) Search(c *Collector, root N, open func(node N, f *Frontier[N])) {
	f.collector = c
	f.Add(root, 0)
	for len(f.heap) > 0 && f.heap[0].bound <= c.radius && !c.Stops(nodeSteps) {
		open(f.pop(), f)
	}
	clear(f.heap)
	f.heap = f.heap[:0]
	f.collector = nil
}

// Next returns the node that is to be opened next, unless a nearer one is added first.
func (f *Frontier[N]) Next() (node N, ok bool) {
	if len(f.heap) == 0 {
		return node, false
	}
	return f.heap[0].node, true
}

// Add queues a node, unless it is past the radius.
func (f *Frontier[N]) Add(node N, bound float64) {
	if bound > f.collector.radius {
		return
	}
	next := pending[N]{bound: bound, node: node}
	f.heap = append(f.heap, next)
	i := len(f.heap) - 1
	for i > 0 && bound < f.heap[(i-1)/2].bound {
		f.heap[i] = f.heap[(i-1)/2]
		i = (i - 1) / 2
	}
	f.heap[i] = next
}

func (f *Frontier[N]) pop() N {
	h := f.heap
	first := h[0].node
	last := h[len(h)-1]
	f.heap = h[:len(h)-1]
	i := 0
	for child := 1; child < len(f.heap); child = 2*i + 1 {
		if child+1 < len(f.heap) && h[child+1].bound < h[child].bound {
			child++
		}
		if last.bound <= h[child].bound {
			break
		}
		h[i] = h[child]
		i = child
	}
	h[i] = last
	h[len(h)-1] = pending[N]{}
	return first
}
