// Package bulk is an import, in two halves. The intake checks, counts and sorts the
// features, and needs nothing of the collection that they are for. The stage then
// writes them to a draft as pages, where nothing refers to them until it is installed.
package bulk

import (
	"fmt"

	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
	"plat/internal/props"
	"plat/internal/store/page"
)

const (
	// maxSortBytes is the most bytes of features that an import holds before it spills them.
	maxSortBytes = 136 << 20
	// maxRepeatPlaces is how many repeated ids are named.
	maxRepeatPlaces = 5
)

// Intake gathers an import's features.
type Intake struct {
	backing *layer.Backing
	// reserved is what the intake has taken from the memory account.
	reserved int64
	sorter   sorter
	schema   *layer.Schema
	tally    Tally

	// ids lists the ids met, and seen finds their places in it.
	ids    [][]byte
	seen   layer.IDTable
	lastID int64
	// unnamed counts the features that need an id.
	unnamed int
}

// Tally sums up the features taken in.
type Tally struct {
	Count  int
	Extent geo.Box
	// Repeats counts the features whose id an earlier one has, and RepeatPlaces names the first few.
	Repeats      int
	RepeatPlaces []string
}

// NewIntake starts an import that spills to the folder dir. The caller must close it.
func NewIntake(backing *layer.Backing, dir string) *Intake {
	budget := min(backing.Memory.Budget()/4, maxSortBytes)
	in := &Intake{
		backing:  backing,
		reserved: budget * 3 / 2,
		sorter:   sorter{dir: dir, budget: int(budget)},
		schema:   layer.NewSchema(),
		tally:    Tally{Extent: geo.EmptyBox()},
	}
	backing.Memory.Reserve(in.reserved)
	return in
}

// Close frees the import's memory and scratch file.
func (in *Intake) Close() {
	in.sorter.close()
	in.backing.Memory.Release(in.reserved)
}

// Tally sums up the features so far.
func (in *Intake) Tally() Tally { return in.tally }

// Add takes the next features in file order; one that is vacant is given an id.
// It keeps what the items refer to, but not the slice.
func (in *Intake) Add(items []page.Item) error {
	rows := make([]pending, len(items))
	for i := range items {
		rows[i].Item = items[i]
		in.take(&rows[i])
	}
	return in.sorter.add(rows)
}

func (in *Intake) take(row *pending) {
	in.tally.Count++
	switch {
	case row.Vacant():
	case in.has(row.ID):
		in.noteRepeat(row.ID)
		row.Properties = props.With(row.Properties, props.OriginalID, row.ID)
		row.ID = nil
	default:
		in.claim(row.ID)
	}
	if row.Vacant() {
		in.unnamed++
		row.unnamed = uint32(in.unnamed)
	}
	in.schema.Count(&row.Item, +1)

	box := row.Geometry.Bounds()
	if box.IsEmpty() {
		row.order = nowhere
		return
	}
	centre := layer.GeoBox(layer.IndexBox(box)).Centre()
	row.order = hilbert.World.Value(centre.X, centre.Y)
	in.tally.Extent = in.tally.Extent.Union(box)
}

// claim records an id that was not met before.
func (in *Intake) claim(id []byte) {
	in.seen.Add(layer.Locator(layer.HashID(id), layer.Slot(len(in.ids))))
	in.ids = append(in.ids, id)
	in.lastID = layer.HighestID(in.lastID, id)
}

func (in *Intake) has(id []byte) bool {
	for _, i := range in.seen.Candidates(layer.HashID(id), make([]layer.Slot, 0, 4)) {
		if layer.SameID(in.ids[i], id) {
			return true
		}
	}
	return false
}

func (in *Intake) noteRepeat(id []byte) {
	t := &in.tally
	t.Repeats++
	if len(t.RepeatPlaces) < maxRepeatPlaces {
		t.RepeatPlaces = append(t.RepeatPlaces, fmt.Sprintf("feature %d (id %.40s)", t.Count, id))
	}
}
