package route

import (
	"context"
	"math"

	"plat/internal/halt"
)

// square is the bits of a squared chord. They order as the numbers do, and compare without a branch.
type square uint64

// beyond is above every distance.
const beyond = square(math.MaxUint64)

func squareOf(length float64) square { return square(math.Float64bits(length * length)) }

func (s square) value() float64 { return math.Float64frombits(uint64(s)) }

func (s square) times(factor float64) square { return square(math.Float64bits(s.value() * factor)) }

// between rounds each product, so that no compiler fuses them and a pair always gives the same bits.
func between(a, b *point) square {
	x, y, z := a.x-b.x, a.y-b.y, a.z-b.z
	return square(math.Float64bits(float64(x*x) + float64(y*y) + float64(z*z)))
}

// manyCells is the size of table from which narrow bands are tried before wide ones.
const manyCells = 1 << 16

// Chord returns the discrete Fréchet distance as a chord. If that is above the limit, it may return +Inf instead.
// A finite result depends neither on the limit nor on the order of the lines. Once the context ends, it may return 0.
func Chord(ctx context.Context, a, b *Line, limit float64) float64 {
	// The margin keeps every square whose root rounds to the limit.
	bound := squareOf(limit * (1 + 1e-15))
	lower := lowerBound(a, b)
	if lower > bound {
		return math.Inf(1)
	}
	t := table{meter: halt.On(ctx), rows: a.points, columns: b.points}
	if len(t.rows) < len(t.columns) {
		t.rows, t.columns = t.columns, t.rows
	}
	found := t.solve(lower, bound)
	if t.meter.Stops(0) {
		return 0
	}
	if found > bound {
		return math.Inf(1)
	}
	return math.Sqrt(found.value())
}

// lowerBound uses that the ends are coupled, and that so is the vertex on each side of a box.
func lowerBound(a, b *Line) square {
	return max(
		between(&a.points[0], &b.points[0]),
		between(&a.points[len(a.points)-1], &b.points[len(b.points)-1]),
		squareOf(a.low.x-b.low.x), squareOf(a.low.y-b.low.y), squareOf(a.low.z-b.low.z),
		squareOf(a.high.x-b.high.x), squareOf(a.high.y-b.high.y), squareOf(a.high.z-b.high.z),
	)
}

// table has a cell for each pair of vertices, and no more columns than rows. A coupling is a path from the
// first cell to the last, and the distance is the least that a coupling's greatest cell can be.
//
// Its methods are given a bound. In place of a result above it they may return beyond, as they do if the meter stops.
type table struct {
	meter         halt.Meter
	rows, columns []point
}

// solve returns the distance, which is known to be at least lower.
func (t *table) solve(lower, bound square) square {
	upper := t.greedy(bound)
	if upper == lower {
		return upper
	}
	var room [128]square
	row := room[:]
	if len(t.columns) > len(room) {
		row = make([]square, len(t.columns))
	}
	if int64(len(t.rows))*int64(len(t.columns)) >= manyCells {
		upper = min(upper, t.diagonal(min(bound, upper)))
		if upper == lower {
			return upper
		}
		// Both couplings may have gone astray. Work grows with the bound, so bounds that double waste little.
		widest := min(bound, upper)
		for trial := max(lower, widest.times(0x1p-32), 1); trial.times(4) < widest; trial = trial.times(4) {
			if found := t.fill(row, trial); found != beyond {
				return found
			}
		}
	}
	// Only a better coupling is of interest. Where upper is the distance, that search often ends early.
	return min(upper, t.fill(row, min(bound, upper-1)))
}

// greedy measures the coupling that always steps to the least cell.
func (t *table) greedy(bound square) square {
	rows, columns := t.rows, t.columns
	greatest := between(&rows[0], &columns[0])
	for len(rows) > 1 && len(columns) > 1 {
		both := between(&rows[1], &columns[1])
		down := between(&rows[1], &columns[0])
		right := between(&rows[0], &columns[1])
		least := min(both, down, right)
		switch least {
		case both:
			rows = rows[1:]
			columns = columns[1:]
		case down:
			rows = rows[1:]
		default:
			columns = columns[1:]
		}
		greatest = max(greatest, least)
		if greatest > bound || t.meter.Stops(3) {
			return beyond
		}
	}
	// One line is at its last vertex.
	t.meter.Count(len(rows) + len(columns))
	for i := range rows {
		for j := range columns {
			greatest = max(greatest, between(&rows[i], &columns[j]))
		}
	}
	return greatest
}

// diagonal measures the coupling that goes along both lines at a steady pace.
func (t *table) diagonal(bound square) (greatest square) {
	for i := range t.rows {
		j := int64(i) * int64(len(t.columns)) / int64(len(t.rows))
		greatest = max(greatest, between(&t.rows[i], &t.columns[j]))
		if greatest > bound || t.meter.Stops(1) {
			return beyond
		}
	}
	return greatest
}

// fill runs the recurrence over only the cells that can be reached within the bound, in the room of one row.
func (t *table) fill(row []square, bound square) square {
	columns := t.columns
	row = row[:len(columns)]
	// The cells of the row above that are within the bound are among row[start:end].
	start, end := 0, 0
	// The corner before the first cell is the way in.
	corner := square(0)
	for i := range t.rows {
		p := &t.rows[i]
		left := beyond
		j := start
		for ; j < end; j++ {
			above := row[j]
			left = max(between(p, &columns[j]), min(above, corner, left))
			row[j] = left
			corner = above
		}
		left = min(left, corner)
		for ; j < len(columns) && left <= bound; j++ {
			left = max(between(p, &columns[j]), left)
			row[j] = left
		}
		if t.meter.Stops(j - start) {
			return beyond
		}
		corner = beyond
		end = j
		for start < end && row[start] > bound {
			start++
		}
		if start == end {
			return beyond
		}
		for row[end-1] > bound {
			end--
		}
	}
	if end < len(columns) {
		return beyond
	}
	return row[end-1]
}
