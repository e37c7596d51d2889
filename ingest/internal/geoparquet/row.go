package geoparquet

import (
	"errors"

	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

var errLevels = errors.New("the Parquet file is damaged: the columns of a nested field disagree on its shape")

// row puts one row's fields together again from the cells of their leaves.
type row struct {
	packet *packet
	batch  *chunk.Batch
	// rest has the cells of the rows to come, and lanes each leaf's that are left in this one.
	rest  []cell
	lanes [][]cell
	// err is the row's first error, after which its values mean nothing.
	err error
	// other is room for a geometry that becomes a property.
	other geo.Geometry
	// measures is set if the present geometry, in a native encoding, has M values.
	measures bool
}

func newRow(rows *packet, leaves int, batch *chunk.Batch) *row {
	return &row{packet: rows, batch: batch, rest: rows.cells, lanes: make([][]cell, leaves)}
}

// advance turns to the next row, which has cells for these columns.
func (r *row) advance(columns []*node) {
	r.err = nil
	for _, leaf := range columns {
		count := 1
		for count < len(r.rest) && r.rest[count].repetition > 0 {
			count++
		}
		r.lanes[leaf.first] = r.rest[:count]
		r.rest = r.rest[count:]
	}
}

// fail keeps the first error that is not nil.
func (r *row) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// finish wants all of a field's cells to have been taken.
func (r *row) finish(n *node) {
	for _, lane := range r.lanes[n.first:n.end] {
		if len(lane) > 0 {
			r.fail(errLevels)
		}
	}
}

// take returns a leaf's next cell, which has a value unless the row has failed.
func (r *row) take(leaf *node) (_ cell, ok bool) {
	lane := r.lanes[leaf.first]
	if len(lane) == 0 || lane[0].definition != leaf.definition {
		r.fail(errLevels)
		return cell{}, false
	}
	r.lanes[leaf.first] = lane[1:]
	return lane[0], true
}

// skipAbsent passes over a field that is null, or is repeated no times, and reports whether it did.
func (r *row) skipAbsent(n *node) bool {
	if lane := r.lanes[n.first]; len(lane) > 0 && lane[0].definition >= n.definition {
		return false
	}
	for i := n.first; i < n.end; i++ {
		if len(r.lanes[i]) == 0 || r.lanes[i][0].definition >= n.definition {
			r.fail(errLevels)
			break
		}
		r.lanes[i] = r.lanes[i][1:]
	}
	return true
}

// goesOn reports whether a repeated field has another item.
func (r *row) goesOn(n *node) bool {
	lane := r.lanes[n.first]
	return r.err == nil && len(lane) > 0 && lane[0].repetition == n.repetition
}

func (r *row) appendField(dst []byte, n *node) []byte {
	switch {
	case n.repeated:
		return r.appendList(dst, n, nil)
	case r.skipAbsent(n):
		return append(dst, "null"...)
	}
	return r.appendPresent(dst, n)
}

func (r *row) appendPresent(dst []byte, n *node) []byte {
	switch n.shape {
	case leafShape:
		c, ok := r.take(n)
		if !ok {
			return append(dst, "null"...)
		}
		return r.appendScalar(dst, n, c)
	case listShape:
		return r.appendList(dst, n.children[0], n.element())
	case mapShape:
		return r.appendMap(dst, n.children[0])
	default:
		dst = append(dst, '{')
		for i, child := range n.children {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = append(dst, child.property...)
			dst = append(dst, ':')
			dst = r.appendField(dst, child)
		}
		return append(dst, '}')
	}
}

// appendList takes a repeated field and, unless that is the item itself, the element inside it.
func (r *row) appendList(dst []byte, items, element *node) []byte {
	dst = append(dst, '[')
	start := len(dst)
	for more := !r.skipAbsent(items); more; more = r.goesOn(items) {
		if len(dst) > start {
			dst = append(dst, ',')
		}
		if element == nil {
			dst = r.appendPresent(dst, items)
		} else {
			dst = r.appendField(dst, element)
		}
	}
	return append(dst, ']')
}

func (r *row) appendMap(dst []byte, pairs *node) []byte {
	dst = append(dst, '{')
	start := len(dst)
	for more := !r.skipAbsent(pairs); more; more = r.goesOn(pairs) {
		if len(dst) > start {
			dst = append(dst, ',')
		}
		key := len(dst)
		dst = r.appendField(dst, pairs.children[0])
		if dst[key] != '"' {
			dst = props.AppendString(dst[:key], string(dst[key:]))
		}
		dst = append(dst, ':')
		dst = r.appendField(dst, pairs.children[1])
	}
	return append(dst, '}')
}
