package search

import (
	"maps"
	"slices"

	"plat/internal/halt"
)

// Roster is the ids of a flat array's rows, in no order.
type Roster struct {
	IDs []uint32
	// rows finds an id. The first removal makes it, since most arrays never have one.
	rows map[uint32]uint32
}

// Append adds a row.
func (r *Roster) Append(id uint32) {
	if r.rows != nil {
		r.rows[id] = uint32(len(r.IDs))
	}
	r.IDs = append(r.IDs, id)
}

// Remove moves the last id into the row of this one, and returns that row.
func (r *Roster) Remove(m *halt.Meter, id uint32) (row int, found bool) {
	if r.rows == nil {
		r.rows = make(map[uint32]uint32, len(r.IDs))
		for i, each := range r.IDs {
			if m.Stops(4) {
				return 0, false
			}
			r.rows[each] = uint32(i)
		}
	}
	hole, found := r.rows[id]
	if !found {
		return 0, false
	}
	last := len(r.IDs) - 1
	r.IDs[hole] = r.IDs[last]
	r.rows[r.IDs[last]] = hole
	r.IDs = r.IDs[:last]
	delete(r.rows, id)
	return int(hole), true
}

// Clone returns a copy that shares nothing.
func (r *Roster) Clone() Roster { return Roster{IDs: slices.Clone(r.IDs), rows: maps.Clone(r.rows)} }

// Bytes is about the roster's memory.
func (r *Roster) Bytes() int64 { return 4*int64(cap(r.IDs)) + 16*int64(len(r.rows)) }

// Rows is a flat array of vectors, in which a delete moves the last row into the hole.
type Rows struct {
	Roster
	Dimensions int
	Values     []float32
}

// NewRows returns an empty array with room for so many vectors.
func NewRows(dimensions, room int) Rows {
	return Rows{
		Roster:     Roster{IDs: make([]uint32, 0, room)},
		Dimensions: dimensions,
		Values:     make([]float32, 0, room*dimensions),
	}
}

// Len returns the number of vectors.
func (r *Rows) Len() int { return len(r.IDs) }

// Vector lends a row, until the array changes.
func (r *Rows) Vector(row int) Vector { return r.Values[row*r.Dimensions:][:r.Dimensions] }

// Append copies a vector to the end.
func (r *Rows) Append(item Item[Vector]) {
	r.Roster.Append(item.ID)
	r.Values = append(r.Values, item.Object...)
}

// Remove moves the last vector into the row of this id, and returns that row.
func (r *Rows) Remove(m *halt.Meter, id uint32) (row int, found bool) {
	row, found = r.Roster.Remove(m, id)
	if found {
		copy(r.Vector(row), r.Vector(r.Len()))
		r.Values = r.Values[:r.Len()*r.Dimensions]
	}
	return row, found
}

// Clone returns a copy that shares nothing.
func (r *Rows) Clone() Rows {
	return Rows{Roster: r.Roster.Clone(), Dimensions: r.Dimensions, Values: slices.Clone(r.Values)}
}

// Bytes is about the array's memory.
func (r *Rows) Bytes() int64 { return r.Roster.Bytes() + 4*int64(cap(r.Values)) }
