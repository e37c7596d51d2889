package alike

import (
	"context"
	"iter"
	"math"
	"slices"

	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// A value's rank is ½, plus 1 for each value of its column that is less and ½ for each that is equal. That
// is the mean rank of equal values, puts a value that the column lacks between its neighbours, and is exact.
const firstRank = 0.5

// ladder has the sorted values of each column of some rows.
type ladder [][]float64

func ladderOf(ctx context.Context, rows []*chunk[float64], width int) (ladder, error) {
	count := 0
	for _, c := range rows {
		count += c.count
	}
	sorted := func(column int) ([]float64, error) {
		values := make([]float64, 0, count)
		for _, c := range rows {
			for i := column; i < len(c.cells); i += width {
				values = append(values, c.cells[i])
			}
		}
		return values, sortValues(ctx, values)
	}
	var l ladder
	for values, err := range pipeline.Map(upTo(width), sorted) {
		if err != nil {
			return nil, err
		}
		l = append(l, values)
	}
	return l, nil
}

// upTo is a stream of the numbers below one.
func upTo(end int) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		for i := range end {
			if !yield(i, nil) {
				return
			}
		}
	}
}

// sortedAtOnce is how many values are sorted in a few hundredths of a second.
const sortedAtOnce = 1 << 18

// sortValues is a merge sort of such runs, so that it can stop between them.
func sortValues(ctx context.Context, values []float64) error {
	if len(values) <= sortedAtOnce {
		slices.Sort(values)
		return ctx.Err()
	}
	half := len(values) / 2
	for _, part := range [][]float64{values[:half], values[half:]} {
		if err := sortValues(ctx, part); err != nil {
			return err
		}
	}
	left := slices.Clone(values[:half])
	right := values[half:]
	for i := 0; len(left) > 0; i++ {
		if len(right) > 0 && right[0] < left[0] {
			values[i] = right[0]
			right = right[1:]
		} else {
			values[i] = left[0]
			left = left[1:]
		}
	}
	return nil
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

// rank returns the rows with ranks for their values. The ladders together hold every row of the layer.
func rank(
	ctx context.Context, rows []*chunk[float64], ladders iter.Seq2[ladder, error],
) ([]*chunk[float64], error) {
	ranked := make([]*chunk[float64], len(rows))
	for i, c := range rows {
		twin := *c
		twin.cells = firstRanks(len(c.cells))
		ranked[i] = &twin
	}
	for l, err := range ladders {
		if err != nil {
			return nil, err
		}
		climb := func(i int) (int, error) {
			l.climb(ranked[i].cells, rows[i].cells)
			return i, ctx.Err()
		}
		for _, err := range pipeline.Map(upTo(len(rows)), climb) {
			if err != nil {
				return nil, err
			}
		}
	}
	return ranked, nil
}

// rankTable returns a table of ranks, and the ladder by which to rank any other vector.
func rankTable(ctx context.Context, t *table[float64]) (*table[float64], ladder, error) {
	l, err := ladderOf(ctx, t.chunks, t.width)
	if err != nil {
		return nil, nil, err
	}
	ranked := *t
	ranked.chunks, err = rank(ctx, t.chunks, pipeline.Items(slices.Values([]ladder{l})))
	return &ranked, l, err
}

// batchesOf groups chunks so that each batch takes about so many bytes.
func batchesOf(all chunks[float64], width int, bytes int64) iter.Seq2[[]*chunk[float64], error] {
	chunkSize := int64(pagesPerChunk(width)*page.MaxRows*width) * 8
	return pipeline.Batches(all, int(max(bytes/chunkSize, 1)))
}

// laddersOf gives the rows as ladders that fit in so many bytes.
func laddersOf(ctx context.Context, all chunks[float64], width int, bytes int64) iter.Seq2[ladder, error] {
	return func(yield func(ladder, error) bool) {
		for batch, err := range batchesOf(all, width, bytes) {
			var l ladder
			if err == nil {
				l, err = ladderOf(ctx, batch, width)
			}
			if !yield(l, err) || err != nil {
				return
			}
		}
	}
}

// rankStream ranks rows that do not fit in memory, by going through all of them once for each batch.
func rankStream(ctx context.Context, all chunks[float64], width int, room int64) chunks[float64] {
	bytes := room / 4 // Two batches are held, with the ranks of one and the ladder of the other.
	return pipeline.Flatten(func(yield func([]*chunk[float64], error) bool) {
		for batch, err := range batchesOf(all, width, bytes) {
			if err == nil {
				batch, err = rank(ctx, batch, laddersOf(ctx, all, width, bytes))
			}
			if !yield(batch, err) || err != nil {
				return
			}
		}
	})
}
