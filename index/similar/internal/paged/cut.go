package paged

import (
	"cmp"
	"math"
	"slices"
)

// row is a key above an item's place, so that rows sort by key and no two are equal.
type row uint64

func (r row) item() int { return int(uint32(r)) }

// keyOf keeps the order of values.
func keyOf(value float32) row {
	bits := math.Float32bits(value)
	if bits>>31 == 1 {
		return row(^bits) << 32
	}
	return row(bits|1<<31) << 32
}

// sampled is about how many vectors decide where to cut.
const sampled = 96

// chooseCut keys the rows by the axis of greatest variance. It returns that, and how many rows should go below the cut.
func (p *packer) chooseCut(rows []row) (axis, below int) {
	sample := make([][]float32, min(len(rows), sampled))
	for i := range sample {
		sample[i] = p.items[rows[i*len(rows)/len(sample)].item()].Object
	}
	axis = p.mostVaried(sample)
	values := make([]float32, len(sample))
	for i, v := range sample {
		values[i] = v[axis]
	}
	border, ok := bestBorder(values)
	borderKey := keyOf(border)
	for i, r := range rows {
		rows[i] = keyOf(p.items[r.item()].Object[axis]) | row(r.item())
		if rows[i] < borderKey {
			below++
		}
	}
	if !ok {
		return axis, len(rows) / 2
	}
	return axis, below
}

// NarrowCutter is a [Kind] whose regions show only some axes.
type NarrowCutter interface {
	// CutAxes returns the axes, at least one, across which packing may cut vectors like those of a sample.
	CutAxes(sample [][]float32) []int
}

func (p *packer) mostVaried(sample [][]float32) int {
	spreads := Spreads(sample)
	if kind, ok := p.kind.(NarrowCutter); ok {
		return slices.MaxFunc(kind.CutAxes(sample), func(a, b int) int { return cmp.Compare(spreads[a], spreads[b]) })
	}
	return slices.Index(spreads, slices.Max(spreads))
}

// Spreads returns, for each axis, the variance of some vectors times their number, which is at least one.
func Spreads(sample [][]float32) []float64 {
	origin := sample[0]
	sums := make([]float64, len(origin))
	squares := make([]float64, len(origin))
	for _, v := range sample {
		for k, x := range v[:len(origin)] {
			offset := float64(x) - float64(origin[k])
			sums[k] += offset
			squares[k] += offset * offset
		}
	}
	for k, sum := range sums {
		squares[k] -= sum * sum / float64(len(sample))
	}
	return squares
}

// bestBorder returns the value that leaves the least variance on its two sides, and so tends to fall between
// clusters. There is none if the values are equal. It sorts them.
func bestBorder(values []float32) (border float32, ok bool) {
	slices.Sort(values)
	total := 0.0
	for _, x := range values {
		total += float64(x)
	}
	mean := total / float64(len(values))
	best := 0.0
	offsets := 0.0
	for i := 1; i < len(values); i++ {
		offsets += float64(values[i-1]) - mean
		explained := offsets * offsets / float64(i*(len(values)-i))
		if values[i] > values[i-1] && explained > best {
			best = explained
			border = values[i-1]/2 + values[i]/2
		}
	}
	return border, best > 0
}

// partition moves the least so many rows to the front.
func partition(rows []row, count int) {
	// Unlucky pivots end in a sort, which is never quadratic.
	for tries := 0; len(rows) > 12 && tries < 64; tries++ {
		a, b, c := rows[0], rows[len(rows)/2], rows[len(rows)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		below := 0
		for i, r := range rows {
			rows[i] = rows[below]
			rows[below] = r
			if r < pivot {
				below++
			}
		}
		switch {
		case count < below:
			rows = rows[:below]
		case count > below:
			rows = rows[below:]
			count -= below
		default:
			return
		}
	}
	slices.Sort(rows)
}
