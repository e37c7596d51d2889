package index

import (
	"iter"
	"slices"
	"sort"
)

// directory is a grid file's scales, and the key of each cell's bucket. It never changes: its methods return
// another, which shares the columns that are the same.
type directory struct {
	// scales has the cuts of each axis, rising.
	scales [2][]float32
	// columns is by x and then by y.
	columns [][]uint64
}

// block is a rectangle of cells: on each axis, from one to before another.
type block struct{ from, to [2]int }

func (d *directory) size(on axis) int { return len(d.scales[on]) + 1 }
func (d *directory) cellCount() int   { return d.size(axisX) * d.size(axisY) }

func (d *directory) place(on axis, v float32) int {
	scale := d.scales[on]
	return sort.Search(len(scale), func(i int) bool { return scale[i] > v })
}

// cellOf returns the cell with a box's centre.
func (d *directory) cellOf(b Box) [2]int {
	return [2]int{d.place(axisX, b.middle(axisX)), d.place(axisY, b.middle(axisY))}
}

func (d *directory) key(cell [2]int) uint64 { return d.columns[cell[axisX]][cell[axisY]] }

// blockAround returns the cells that share a bucket with one.
func (d *directory) blockAround(cell [2]int) block {
	key := d.key(cell)
	var b block
	for _, on := range axes {
		probe := cell
		for probe[on] >= 0 && d.key(probe) == key {
			probe[on]--
		}
		b.from[on] = probe[on] + 1
		probe = cell
		for probe[on] < d.size(on) && d.key(probe) == key {
			probe[on]++
		}
		b.to[on] = probe[on]
	}
	return b
}

func (d *directory) blockOf(region Box) block {
	return block{
		from: [2]int{d.place(axisX, region.MinX), d.place(axisY, region.MinY)},
		to:   [2]int{d.place(axisX, region.MaxX) + 1, d.place(axisY, region.MaxY) + 1},
	}
}

func (d *directory) regionOf(b block) Box {
	region := everywhere
	for _, on := range axes {
		if b.from[on] > 0 {
			_, region = cut{on: on, at: d.scales[on][b.from[on]-1]}.halves(region)
		}
		if b.to[on] < d.size(on) {
			region, _ = cut{on: on, at: d.scales[on][b.to[on]-1]}.halves(region)
		}
	}
	return region
}

// corners yields, for each bucket that a block has cells of, the lowest of those.
func (d *directory) corners(b block) iter.Seq[[2]int] {
	return func(yield func([2]int) bool) {
		for x := b.from[axisX]; x < b.to[axisX]; x++ {
			column := d.columns[x]
			for y := b.from[axisY]; y < b.to[axisY]; y++ {
				seenBelow := y > b.from[axisY] && column[y-1] == column[y]
				if seenBelow || x > b.from[axisX] && d.columns[x-1][y] == column[y] {
					continue
				}
				if !yield([2]int{x, y}) {
					return
				}
			}
		}
	}
}

// assigned gives a block's cells to a bucket.
func (d directory) assigned(b block, key uint64) directory {
	d.columns = slices.Clone(d.columns)
	for x := b.from[axisX]; x < b.to[axisX]; x++ {
		d.columns[x] = slices.Clone(d.columns[x])
	}
	d.fill(b, key)
	return d
}

// fill is assigned, for columns that nothing else has yet.
func (d *directory) fill(b block, key uint64) {
	for _, column := range d.columns[b.from[axisX]:b.to[axisX]] {
		for y := b.from[axisY]; y < b.to[axisY]; y++ {
			column[y] = key
		}
	}
}

// withCut doubles a row or a column, unless the cut is there. No bucket changes.
func (d directory) withCut(c cut) directory {
	i, has := slices.BinarySearch(d.scales[c.on], c.at)
	if has {
		return d
	}
	d.scales[c.on] = slices.Concat(d.scales[c.on][:i], []float32{c.at}, d.scales[c.on][i:])
	if c.on == axisX {
		d.columns = slices.Concat(d.columns[:i+1], d.columns[i:])
		return d
	}
	d.columns = slices.Clone(d.columns)
	for x, column := range d.columns {
		d.columns[x] = slices.Concat(column[:i+1], column[i:])
	}
	return d
}

// parts reports whether cut i of an axis has different buckets on its two sides anywhere.
func (d *directory) parts(on axis, i int) bool {
	if on == axisX {
		return !slices.Equal(d.columns[i], d.columns[i+1])
	}
	return slices.ContainsFunc(d.columns, func(column []uint64) bool { return column[i] != column[i+1] })
}

// withoutCut is for one that parts nothing.
func (d directory) withoutCut(on axis, i int) directory {
	d.scales[on] = slices.Concat(d.scales[on][:i], d.scales[on][i+1:])
	if on == axisX {
		d.columns = slices.Concat(d.columns[:i], d.columns[i+1:])
		return d
	}
	d.columns = slices.Clone(d.columns)
	for x, column := range d.columns {
		d.columns[x] = slices.Concat(column[:i], column[i+1:])
	}
	return d
}

// cellsPerPage bounds the directory, which clustered or diagonal data would make grow as the square of the data.
const cellsPerPage = 64

// chooseCut returns where to split the bucket of a region, and false if it must grow. It takes a cut that
// is there if that parts the entries fairly, and adds one only if the directory has room for so many entries.
// It reorders the entries.
func (d *directory) chooseCut(region Box, entries []Entry, size int) (cut, bool) {
	var best, fresh cut
	fewer, canAdd := 0, false
	order := axes
	if len(d.scales[axisY]) < len(d.scales[axisX]) {
		order = [...]axis{axisY, axisX} // New cuts alternate.
	}
	cells := d.blockOf(region)
	for _, on := range order {
		median, parts := medianCut(on, entries)
		if !parts {
			continue
		}
		hasRoom := d.cellCount()+d.size(on.other()) <= cellsPerPage*(size/fanout+1)
		if hasRoom && !canAdd {
			fresh = median
			canAdd = true
		}
		inside := d.scales[on][cells.from[on] : cells.to[on]-1]
		i, _ := slices.BinarySearch(inside, median.at)
		for _, at := range inside[max(i-1, 0):min(i+1, len(inside))] {
			c := cut{on: on, at: at}
			low, high := partition(entries, c.takesLow)
			if side := min(len(low), len(high)); side > fewer {
				best = c
				fewer = side
			}
		}
	}
	if canAdd && fewer < len(entries)/4 {
		return fresh, true
	}
	return best, fewer > 0
}
