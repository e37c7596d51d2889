// Package va is the VA-file: an array of approximations, four bits for each value, which a search
// scans to learn which few vectors it must read.
package va

import (
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
	"plat/internal/prefetch"
)

const (
	// BlockRows is how many rows are scanned together, and count as a node: the bytes of a vector register.
	BlockRows = 32
	// axesInStep is how many axes the kernel takes at a time. Axes are padded to a multiple, with slice 0.
	axesInStep = 4
)

// File is a VA-file.
type File struct {
	rows search.Rows
	axes []axis
	// codes has the slice numbers, in blocks. For each pair of axes, a block has a byte for each of
	// its rows, with the even axis in the low half.
	codes      []byte
	blockBytes int
	guide      guide
	// inserts counts those since the axes were cut.
	inserts int
}

// Load copies the vectors.
func Load(m *halt.Meter, dimensions int, items []search.Item[search.Vector]) *File {
	f := &File{rows: search.NewRows(dimensions, len(items)), axes: cutAxes(m, dimensions, items)}
	f.blockBytes = (dimensions + axesInStep - 1) / axesInStep * axesInStep / 2 * BlockRows
	f.codes = make([]byte, 0, blocksFor(len(items))*f.blockBytes)
	var order []uint64
	f.guide, order = arrange(m, items)
	for i, key := range order {
		if m.Stops(dimensions) {
			break
		}
		if i+readAhead < len(order) {
			prefetch.Slice(items[uint32(order[i+readAhead])].Object)
		}
		f.append(items[uint32(key)])
	}
	return f
}

func blocksFor(rows int) int { return (rows + BlockRows - 1) / BlockRows }

// codesOf returns the codes from a row's first byte to the end of its block. Its bytes are BlockRows apart.
func (f *File) codesOf(row int) []byte {
	return f.codes[row/BlockRows*f.blockBytes:][row%BlockRows : f.blockBytes]
}

// sliceIn returns the slice that a row's codes name on an axis.
func sliceIn(codes []byte, axis int) byte { return codes[axis/2*BlockRows] >> (axis % 2 * 4) & 15 }

func (f *File) append(item search.Item[search.Vector]) {
	row := f.rows.Len()
	f.rows.Append(item)
	if row%BlockRows == 0 {
		f.codes = append(f.codes, make([]byte, f.blockBytes)...)
	}
	codes := f.codesOf(row)
	for k, value := range item.Object {
		codes[k/2*BlockRows] |= f.axes[k].admit(value) << (k % 2 * 4)
	}
}

// Insert appends. Once it has added as many vectors as the axes were cut for, it cuts them anew.
func (f *File) Insert(m *halt.Meter, item search.Item[search.Vector]) {
	f.append(item)
	f.inserts++
	if f.inserts < max(f.guide.rows, sliceCount) {
		return
	}
	items := make([]search.Item[search.Vector], f.rows.Len())
	for row, id := range f.rows.IDs {
		items[row] = search.Item[search.Vector]{ID: id, Object: f.rows.Vector(row)}
	}
	*f = *Load(m, f.rows.Dimensions, items)
}

// Delete moves the last row into the hole.
func (f *File) Delete(m *halt.Meter, item search.Item[search.Vector]) bool {
	row, found := f.rows.Remove(m, item.ID)
	if !found {
		return false
	}
	hole := f.codesOf(row)
	last := f.codesOf(f.rows.Len())
	for at := 0; at < len(last); at += BlockRows {
		hole[at] = last[at]
		last[at] = 0
	}
	f.codes = f.codes[:blocksFor(f.rows.Len())*f.blockBytes]
	return true
}

// Clone shares only the guide, which never changes.
func (f *File) Clone() search.Structure[search.Vector] {
	clone := *f
	clone.rows = f.rows.Clone()
	clone.axes = slices.Clone(f.axes)
	clone.codes = slices.Clone(f.codes)
	return &clone
}

// Bytes counts the vectors and their approximations.
func (f *File) Bytes() int64 {
	return f.rows.Bytes() + int64(cap(f.codes)+len(f.axes)*axisBytes+len(f.guide.splits)*splitBytes)
}
