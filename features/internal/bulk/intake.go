// Package bulk is an import, in two halves. The intake checks, counts and sorts the
// features, and needs nothing of the collection that they are for. The stage then
// writes them to a draft as pages, where nothing refers to them until it is installed.
package bulk

import (
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
	"plat/internal/props"
	"plat/internal/store/page"
)

const (
	// maxSortBytes is the most bytes of features that an import holds before it spills them.
	maxSortBytes     = 136 << 20
	replicaSortBytes = 32 << 20
	// maxRepeatPlaces is how many repeated ids are named.
	maxRepeatPlaces = 5
	// stepItems is how many features are taken between two looks at the budget: one bit each in a uint64.
	stepItems = 64
)

// Intake gathers an import's features.
type Intake struct {
	backing *layer.Backing
	// reserved is what the intake has taken from the memory account.
	reserved int64
	sorter   sorter
	// pages is the features in their final order. It can be ranged over once.
	pages  iter.Seq2[*group, error]
	schema layer.SchemaBuilder
	tally  Tally
	// orders is where place works.
	orders [stepItems]hilbert.Keyed

	ids    idSet
	lastID int64
	// unnamed counts the features that need an id.
	unnamed int
}

// Tally sums up the features taken in.
type Tally struct {
	Count  int
	Extent geo.Box
	// Replaced counts the features that an append took the place of.
	Replaced int
	// Repeats counts the features whose id an earlier one has, and RepeatPlaces names the first few.
	Repeats      int
	RepeatPlaces []string
}

// NewIntake starts an import that spills to the folder dir. The caller must close it.
func NewIntake(backing *layer.Backing, dir string) *Intake {
	return newIntake(backing, dir, min(backing.Memory.Budget()/4, maxSortBytes))
}

// NewReplicaIntake is NewIntake with the same budget on every machine, so that the same features get the same slots.
func NewReplicaIntake(backing *layer.Backing, dir string) *Intake {
	return newIntake(backing, dir, replicaSortBytes)
}

func newIntake(backing *layer.Backing, dir string, budget int64) *Intake {
	in := &Intake{
		backing:  backing,
		reserved: budget * 3 / 2,
		sorter:   sorter{dir: dir, budget: int(budget), held: new(heldRun)},
		tally:    Tally{Extent: geo.EmptyBox()},
	}
	in.pages = in.sorter.pages()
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

// Has reports whether any feature so far has a property.
func (in *Intake) Has(property string) bool { return in.schema.Schema().Has(property) }

// Add takes the next features in file order; one that is vacant is given an id.
// It may change the items, and keeps nothing of them.
func (in *Intake) Add(items []page.Item) error {
	for step := range slices.Chunk(items, stepItems) {
		in.ids.prefetch(step)
		orders := in.place(step)
		for i := range step {
			in.take(&step[i], orders[i].Value)
		}
		if err := in.sorter.spillIfFull(); err != nil {
			return err
		}
	}
	return nil
}

func (in *Intake) take(item *page.Item, order uint64) {
	in.tally.Count++
	if !item.Vacant() {
		in.claimID(item)
	}
	unnamed := 0
	if item.Vacant() {
		in.unnamed++
		unnamed = in.unnamed
	}
	in.schema.Add(item)
	in.sorter.held.add(item, order, unnamed)
}

// place widens the extent to the items, and returns the Hilbert values that the tree will give them.
func (in *Intake) place(step []page.Item) []hilbert.Keyed {
	orders := in.orders[:len(step)]
	var unlocated uint64
	for i := range step {
		box := step[i].Geometry.Bounds()
		if box.IsEmpty() {
			unlocated |= 1 << i
			continue
		}
		if !in.tally.Extent.Covers(box) {
			in.tally.Extent = in.tally.Extent.Union(box)
		}
		centre := layer.GeoBox(layer.IndexBox(box)).Centre()
		orders[i].Value = hilbert.World.Path(centre.X, centre.Y)
	}
	hilbert.Trace(orders)
	for ; unlocated != 0; unlocated &= unlocated - 1 {
		orders[bits.TrailingZeros64(unlocated)].Value = nowhere
	}
	return orders
}

// claimID records the item's id or, if that was met before, turns it into a property.
func (in *Intake) claimID(item *page.Item) {
	if in.ids.add(item.ID) {
		in.lastID = layer.HighestID(in.lastID, item.ID)
		return
	}
	in.noteRepeat(item.ID)
	item.Properties = props.With(item.Properties, props.OriginalID, item.ID)
	item.ID = nil
}

func (in *Intake) noteRepeat(id []byte) {
	t := &in.tally
	t.Repeats++
	if len(t.RepeatPlaces) < maxRepeatPlaces {
		t.RepeatPlaces = append(t.RepeatPlaces, fmt.Sprintf("feature %d (id %.40s)", t.Count, id))
	}
}
