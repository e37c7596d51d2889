package scan

import (
	"iter"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

const (
	// valuesInBlock is about how much of the array is read between two looks at the meter.
	valuesInBlock = 1 << 14
	// manyBlocks is where other cores repay their start.
	manyBlocks = 64
)

// Vectors is a flat array of vectors.
type Vectors struct{ rows search.Rows }

// LoadVectors copies the vectors.
func LoadVectors(m *halt.Meter, dimensions int, items []search.Item[search.Vector]) *Vectors {
	s := &Vectors{rows: search.NewRows(dimensions, len(items))}
	for _, item := range items {
		if m.Stops(1 + dimensions/8) {
			break
		}
		s.rows.Append(item)
	}
	return s
}

// Insert appends.
func (s *Vectors) Insert(_ *halt.Meter, item search.Item[search.Vector]) { s.rows.Append(item) }

// Delete moves the last vector into the hole.
func (s *Vectors) Delete(m *halt.Meter, item search.Item[search.Vector]) bool {
	_, found := s.rows.Remove(m, item.ID)
	return found
}

// Search measures every vector.
func (s *Vectors) Search(like search.Vector, c *search.Collector) {
	rowsInBlock := max(valuesInBlock/len(like), 1)
	blocks := (s.rows.Len() + rowsInBlock - 1) / rowsInBlock
	if blocks < manyBlocks {
		for block := 0; block < blocks && !c.Stops(1); block++ {
			s.offer(like, c, block*rowsInBlock, rowsInBlock)
		}
		return
	}
	search.Spread(c, blocks, func(c *search.Collector, parts iter.Seq[int]) {
		for block := range parts {
			s.offer(like, c, block*rowsInBlock, rowsInBlock)
		}
	})
}

func (s *Vectors) offer(like search.Vector, c *search.Collector, start, count int) {
	end := min(start+count, s.rows.Len())
	page := search.Page{IDs: s.rows.IDs[start:end], Values: s.rows.Values[start*len(like) : end*len(like)]}
	c.NodesRead++
	page.Offer(like, c)
}

// Clone copies the array.
func (s *Vectors) Clone() search.Structure[search.Vector] { return &Vectors{rows: s.rows.Clone()} }

// Bytes is the size of the array.
func (s *Vectors) Bytes() int64 { return s.rows.Bytes() }
