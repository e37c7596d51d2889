package index

// sortedPart is what is left of one part of a Loader's entries, in Hilbert order.
type sortedPart struct {
	number int
	leaves []*node
	// at is the next entry of the first leaf.
	at int
}

// partHead stands for a part by the Hilbert value of its next entry.
type partHead struct {
	value uint64
	*sortedPart
}

// before settles ties by the parts' order, which makes the merge stable.
func (h partHead) before(other partHead) bool {
	if h.value != other.value {
		return h.value < other.value
	}
	return h.number < other.number
}

// merger merges sorted parts into packed leaves. It fills again the leaves that it has emptied.
type merger struct {
	tree  *Tree
	order *hilbertStrategy
	// heads is a heap, with the part that comes next on top.
	heads   []partHead
	emptied []*node
}

func newMerger(t *Tree, order *hilbertStrategy, parts []*sortedPart) *merger {
	m := &merger{tree: t, order: order}
	for _, part := range parts {
		m.heads = append(m.heads, m.headAt(part, 0))
	}
	for i := len(m.heads)/2 - 1; i >= 0; i-- {
		m.sink(i)
	}
	return m
}

func (m *merger) headAt(part *sortedPart, at int) partHead {
	return partHead{value: m.order.value(part.leaves[0].boxes[at]), sortedPart: part}
}

// leaves yields the tree's leaves in order.
func (m *merger) leaves(yield func(*node) bool) {
	for from, to := range runs(m.tree.size) {
		leaf := m.emptyLeaf()
		for leaf.len() < to-from {
			m.move(leaf, to-from-leaf.len())
		}
		if !yield(leaf) {
			return
		}
	}
}

func (m *merger) emptyLeaf() *node {
	last := len(m.emptied) - 1
	if last < 0 {
		return m.tree.newNode(0)
	}
	leaf := m.emptied[last]
	m.emptied = m.emptied[:last]
	leaf.count = 0
	return leaf
}

// move appends to the leaf from one to room entries of the top part.
func (m *merger) move(leaf *node, room int) {
	part := m.heads[0].sortedPart
	source := part.leaves[0]
	end := m.leadEnds(min(source.len(), part.at+room))
	copy(leaf.boxes[leaf.count:], source.boxes[part.at:end])
	copy(leaf.keys[leaf.count:], source.keys[part.at:end])
	leaf.count += int32(end - part.at)
	part.at = end
	if end == source.len() {
		m.emptied = append(m.emptied, source)
		part.leaves = part.leaves[1:]
		part.at = 0
	}

	if len(part.leaves) > 0 {
		m.heads[0] = m.headAt(part, part.at)
	} else {
		last := len(m.heads) - 1
		m.heads[0] = m.heads[last]
		m.heads = m.heads[:last]
	}
	m.sink(0)
}

// leadEnds returns the place in the top part's first leaf, up to limit, at which another part comes next.
func (m *merger) leadEnds(limit int) int {
	if len(m.heads) == 1 {
		return limit
	}
	part := m.heads[0].sortedPart
	rival := m.heads[m.firstChild(0)]
	if m.headAt(part, limit-1).before(rival) {
		return limit
	}
	end := part.at + 1
	for m.headAt(part, end).before(rival) {
		end++
	}
	return end
}

// firstChild returns the child of head i that comes first. It is past the end if there is none.
func (m *merger) firstChild(i int) int {
	child := 2*i + 1
	if child+1 < len(m.heads) && m.heads[child+1].before(m.heads[child]) {
		return child + 1
	}
	return child
}

func (m *merger) sink(i int) {
	for {
		child := m.firstChild(i)
		if child >= len(m.heads) || m.heads[i].before(m.heads[child]) {
			return
		}
		m.heads[i], m.heads[child] = m.heads[child], m.heads[i]
		i = child
	}
}
