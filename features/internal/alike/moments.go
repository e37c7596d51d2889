package alike

import (
	"math"
	"slices"
)

// moments sum up the columns of some vectors. Those of a table are merged from its chunks' in
// order, so they depend only on the layer's state, and do not drift as a running sum would.
type moments struct {
	count   int
	columns []column
}

type column struct {
	mean float64
	// squares is the sum of the squared differences from the mean.
	squares   float64
	low, high float64
}

const columnBytes = 32

func momentsOf(cells []float64, width int) moments {
	m := moments{count: len(cells) / width}
	if m.count == 0 {
		return m
	}
	m.columns = make([]column, width)
	for i, v := range cells[:width] {
		m.columns[i] = column{low: v, high: v}
	}
	for row := range slices.Chunk(cells, width) {
		for i, v := range row {
			c := &m.columns[i]
			c.mean += v - cells[i] // From the first row, which keeps a constant column's mean exact.
			if v < c.low {
				c.low = v
			} else if v > c.high {
				c.high = v
			}
		}
	}
	for i := range m.columns {
		m.columns[i].mean = cells[i] + m.columns[i].mean/float64(m.count)
	}
	for row := range slices.Chunk(cells, width) {
		for i, v := range row {
			gap := v - m.columns[i].mean
			m.columns[i].squares += product(gap, gap)
		}
	}
	return m
}

// product is rounded before it is added to anything, so that every machine gives the same bits.
func product(a, b float64) float64 { return float64(a * b) }

// add merges other rows' moments in, by the formula of Chan, Golub and LeVeque.
func (m *moments) add(other moments) {
	if m.count == 0 {
		m.count = other.count
		copy(m.columns, other.columns)
		return
	}
	share := float64(other.count) / float64(m.count+other.count)
	for i, o := range other.columns {
		c := &m.columns[i]
		gap := o.mean - c.mean
		c.mean += product(gap, share)
		c.squares += o.squares + product(gap*gap, share*float64(m.count))
		c.low = min(c.low, o.low)
		c.high = max(c.high, o.high)
	}
	m.count += other.count
}

func sumMoments(all chunks[float64], width int) (moments, error) {
	sum := moments{columns: make([]column, width)}
	for c, err := range all {
		if err != nil {
			return moments{}, err
		}
		sum.add(c.moments)
	}
	return sum, nil
}

// deviation is a column's population standard deviation.
func (m *moments) deviation(i int) float64 {
	return math.Sqrt(m.columns[i].squares / float64(max(m.count, 1)))
}

func finishVectors(c *chunk[float64], width int) {
	c.moments = momentsOf(c.cells, width)
	c.bytes = int64(chunkBytes + 8*len(c.cells) + columnBytes*len(c.moments.columns))
}
