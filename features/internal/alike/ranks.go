package alike

import (
	"context"
	"iter"
	"math"
	"slices"

	"plat/internal/geometry/hilbert"
	"plat/internal/pipeline"
	"plat/internal/sortable"
)

// A value's rank is ½, plus 1 for each value of its column that is less and ½ for each that is equal. That
// is the mean rank of equal values, puts a value that the column lacks between its neighbours, and is exact.
const firstRank = 0.5

// ladder has the sorted values of each column of some rows.
type ladder [][]float64

// rankedColumn is a column's values in order, and their ranks by row.
type rankedColumn struct{ sorted, ranks []float64 }

// rankColumn takes the cells from one on, a row apart.
func rankColumn(rows []*chunk[float64], first, width int) rankedColumn {
	count := 0
	for _, c := range rows {
		count += c.count
	}
	values := make([]float64, 0, count)
	keys := make([]hilbert.Keyed, 0, count)
	for _, c := range rows {
		for i := first; i < len(c.cells); i += width {
			unsigned := uint64(sortable.FromFloat(c.cells[i])) ^ 1<<63
			keys = append(keys, hilbert.Keyed{Value: unsigned, Item: len(values)})
			values = append(values, c.cells[i])
		}
	}
	hilbert.Sort(keys)
	column := rankedColumn{sorted: make([]float64, count), ranks: values}
	for less := 0; less < count; {
		value := values[keys[less].Item]
		end := less + 1
		for end < count && keys[end].Value == keys[less].Value {
			end++
		}
		for i := less; i < end; i++ {
			column.sorted[i] = value
			column.ranks[keys[i].Item] = firstRank + float64(less+end)/2
		}
		less = end
	}
	return column
}

// rankRows returns the rows with their ranks among themselves for values, and the ladder by which to rank others.
func rankRows(ctx context.Context, rows []*chunk[float64], width int) ([]*chunk[float64], ladder, error) {
	ranked := make([]*chunk[float64], len(rows))
	for i, c := range rows {
		ranked[i] = withCells(c, make([]float64, len(c.cells)))
	}
	rank := func(first int) (rankedColumn, error) { return rankColumn(rows, first, width), ctx.Err() }
	var l ladder
	for column, err := range pipeline.Map(upTo(width), rank) {
		if err != nil {
			return nil, nil, err
		}
		ranks := column.ranks
		for _, c := range ranked {
			for row := range c.count {
				c.cells[row*width+len(l)] = ranks[row]
			}
			ranks = ranks[c.count:]
		}
		l = append(l, column.sorted)
	}
	return ranked, l, nil
}

func withCells(c *chunk[float64], cells []float64) *chunk[float64] {
	twin := *c
	twin.cells = cells
	return &twin
}

// climb adds, to the ranks of some cells, what the ladder's values make of them.
func (l ladder) climb(ranks, cells []float64) {
	for column, values := range l {
		for i := column; i < len(cells); i += len(l) {
			less := countBelow(values, cells[i])
			equal := countEqual(values[less:], cells[i])
			ranks[i] += float64(less) + float64(equal)/2
		}
	}
}

func countBelow(sorted []float64, v float64) int {
	low, high := 0, len(sorted)
	for low < high {
		middle := int(uint(low+high) / 2)
		if sorted[middle] < v {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// countEqual counts the values at the start that are v.
func countEqual(sorted []float64, v float64) int {
	reach := 1
	for reach < len(sorted) && sorted[reach] == v {
		reach *= 2
	}
	return countBelow(sorted[:min(reach, len(sorted))], math.Nextafter(v, math.Inf(1)))
}

func firstRanks(cells int) []float64 { return slices.Repeat([]float64{firstRank}, cells) }

// batchesOf groups chunks so that each batch takes about so many bytes.
func batchesOf(all chunks[float64], bytes int64) iter.Seq2[[]*chunk[float64], error] {
	return func(yield func([]*chunk[float64], error) bool) {
		var batch []*chunk[float64]
		size := int64(0)
		for c, err := range all {
			if err != nil {
				yield(nil, err)
				return
			}
			if size >= bytes {
				if !yield(batch, nil) {
					return
				}
				batch = nil
				size = 0
			}
			batch = append(batch, c)
			size += c.bytes
		}
		yield(batch, nil)
	}
}

// batchShare is the share of a search's room, as one in so many, for a batch. Two are held with their ranks,
// and one with its ladder and the keys that are being sorted.
const batchShare = 6

// climbAll ranks cells among rows that do not fit in memory, a batch at a time.
func climbAll(ctx context.Context, all chunks[float64], width int, room int64, cells ...[]float64) ([][]float64, error) {
	ranks := make([][]float64, len(cells))
	for i := range cells {
		ranks[i] = firstRanks(len(cells[i]))
	}
	for batch, err := range batchesOf(all, room/batchShare) {
		if err != nil {
			return nil, err
		}
		_, l, err := rankRows(ctx, batch, width)
		for i := 0; i < len(cells) && err == nil; i++ {
			l.climb(ranks[i], cells[i])
			err = ctx.Err()
		}
		if err != nil {
			return nil, err
		}
	}
	return ranks, nil
}

// rankStream ranks rows that do not fit in memory, by going through all of them once for each batch.
func rankStream(ctx context.Context, all chunks[float64], width int, room int64) chunks[float64] {
	rank := func(batch []*chunk[float64]) ([]*chunk[float64], error) {
		var cells [][]float64
		for _, c := range batch {
			cells = append(cells, c.cells)
		}
		ranks, err := climbAll(ctx, all, width, room, cells...)
		for i := range ranks {
			batch[i] = withCells(batch[i], ranks[i])
		}
		return batch, err
	}
	return pipeline.Flatten(mapInTurn(batchesOf(all, room/batchShare), rank))
}
