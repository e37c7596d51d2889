package lookup

import (
	"bytes"
	"container/heap"
	"iter"
	"slices"
	"sort"

	"plat/features/internal/keyset"
	"plat/features/internal/layer"
)

// everything spans all keys, since none starts with 0xFF.
var everything = keyset.Range{From: "", To: "\xff"}

// Run is the features of one block that share a key.
type Run struct {
	Key   []byte
	block int
	rows  []row
}

// Len returns the number of features, which is never 0.
func (r *Run) Len() int { return len(r.rows) }

// Slot returns the place of feature i. They are in order.
func (r *Run) Slot(i int) layer.Slot { return slotAt(r.block, r.rows[i]) }

// Runs yields the features whose keys are in a range, in the order of their keys or its reverse.
// Either way, those with equal keys come in slot order. A run is good until the next, and its key for ever.
func (p *Property) Runs(keys keyset.Range, descending bool) iter.Seq[*Run] {
	return func(yield func(*Run) bool) {
		cursors := make([]cursor, len(p.blocks))
		queue := cursorQueue{cursors: make([]*cursor, 0, len(cursors)), descending: descending}
		for number, b := range p.blocks {
			cursors[number] = b.cursor(keys, descending)
			c := &cursors[number]
			c.number = number
			if c.advance() {
				queue.cursors = append(queue.cursors, c)
			}
		}
		heap.Init(&queue)
		var run Run
		for queue.Len() > 0 {
			c := queue.cursors[0]
			run = Run{Key: c.key, block: c.number, rows: c.rows}
			if !yield(&run) {
				return
			}
			if c.advance() {
				heap.Fix(&queue, 0)
			} else {
				heap.Pop(&queue)
			}
		}
	}
}

// cursor goes through a block's keys, with its patches merged in.
type cursor struct {
	block      *block
	number     int
	descending bool
	// The codes from low up to high are left, and these patches.
	low, high int
	patches   []patch

	// key and rows are the present run. room holds the rows where the dictionary's will not do.
	key  []byte
	rows []row
	room []row
}

func (b *block) cursor(keys keyset.Range, descending bool) cursor {
	low := b.seek(0, keys.From)
	patchAt := func(key string) int {
		return sort.Search(len(b.patches), func(i int) bool { return string(b.patches[i].key) >= key })
	}
	return cursor{
		block:      b,
		descending: descending,
		low:        low,
		high:       b.seek(low, keys.To),
		patches:    b.patches[patchAt(keys.From):patchAt(keys.To)],
	}
}

// advance moves to the next key that any row has, and reports false at the end.
func (c *cursor) advance() bool {
	for c.low < c.high || len(c.patches) > 0 {
		c.takeKey()
		if c.block.isStale != nil {
			c.applyPatches()
		}
		if len(c.rows) > 0 {
			return true
		}
	}
	return false
}

// nextPatch returns the place of the patch that comes next, if there are any.
func (c *cursor) nextPatch() int {
	if c.descending {
		return len(c.patches) - 1
	}
	return 0
}

// takeKey sets the next key of the dictionary or the patches, and the dictionary's rows for it.
func (c *cursor) takeKey() {
	c.rows = nil
	if c.low == c.high {
		c.key = c.patches[c.nextPatch()].key
		return
	}
	next := c.low
	if c.descending {
		next = c.high - 1
	}
	c.key = c.block.key(next)
	if len(c.patches) > 0 && precedes(c.patches[c.nextPatch()].key, c.key, c.descending) {
		c.key = c.patches[c.nextPatch()].key
		return
	}
	c.rows = c.block.rowsOf(next, next+1)
	if c.descending {
		c.high--
	} else {
		c.low++
	}
}

// applyPatches takes the stale rows out of the present run, and puts in the patches with its key.
func (c *cursor) applyPatches() {
	c.room = c.room[:0]
	for _, r := range c.rows {
		if !c.block.outdates(r) {
			c.room = append(c.room, r)
		}
	}
	unpatched := len(c.room)
	for len(c.patches) > 0 && bytes.Equal(c.patches[c.nextPatch()].key, c.key) {
		c.room = append(c.room, c.patches[c.nextPatch()].row)
		if c.descending {
			c.patches = c.patches[:len(c.patches)-1]
		} else {
			c.patches = c.patches[1:]
		}
	}
	if len(c.room) > unpatched {
		slices.Sort(c.room)
	}
	c.rows = c.room
}

func precedes(a, b []byte, descending bool) bool {
	if descending {
		a, b = b, a
	}
	return bytes.Compare(a, b) < 0
}

// cursorQueue keeps the cursor with the next run on top.
type cursorQueue struct {
	cursors    []*cursor
	descending bool
}

func (q *cursorQueue) Len() int      { return len(q.cursors) }
func (q *cursorQueue) Swap(i, k int) { q.cursors[i], q.cursors[k] = q.cursors[k], q.cursors[i] }
func (q *cursorQueue) Push(c any)    { q.cursors = append(q.cursors, c.(*cursor)) }

func (q *cursorQueue) Less(i, k int) bool {
	a, b := q.cursors[i], q.cursors[k]
	order := bytes.Compare(a.key, b.key)
	if order == 0 {
		return a.number < b.number
	}
	return order < 0 != q.descending
}

func (q *cursorQueue) Pop() any {
	last := q.cursors[len(q.cursors)-1]
	q.cursors = q.cursors[:len(q.cursors)-1]
	return last
}
