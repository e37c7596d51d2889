package features

import (
	"context"
	"fmt"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
	"plat/internal/props"
	"plat/internal/store/page"
)

// maxWarningPlaces is how many places a warning names.
const maxWarningPlaces = 5

// intake is an import's first half: it checks, counts and sorts the features,
// and needs nothing of the collection they are for.
type intake struct {
	sorter sorter
	schema *schema
	count  int
	extent geo.Box

	// ids lists the ids met, and seen finds their places in it.
	ids    [][]byte
	seen   idTable
	lastID int64
	// unnamed counts the features that need an id.
	unnamed int
	repeats Warning
}

func (db *DB) newIntake() *intake {
	return &intake{sorter: sorter{dir: db.dir, budget: db.sortBudget}, schema: new(schema).clone(), extent: geo.EmptyBox()}
}

func (in *intake) read(ctx context.Context, source Source) error {
	var cleaner props.Cleaner
	for batch, err := range source {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		rows := make([]pending, len(batch))
		for i := range batch {
			in.count++
			if rows[i].Item, err = batch[i].item(&cleaner); err != nil {
				return fmt.Errorf("feature %d: %w", in.count, err)
			}
			in.take(&rows[i])
		}
		if err := in.sorter.add(rows); err != nil {
			return err
		}
	}
	return nil
}

func (in *intake) take(row *pending) {
	if !row.Vacant() && !in.claim(row.ID) {
		in.noteRepeat(row.ID)
		row.Item = page.Item{Properties: props.With(row.Properties, props.OriginalID, row.ID), Geometry: row.Geometry}
	}
	if row.Vacant() {
		in.unnamed++
		row.unnamed = uint32(in.unnamed)
	}
	in.schema.count(&row.Item, +1)
	// Features with no position go last, in file order.
	row.order = ^uint64(0)
	if box := row.Geometry.Bounds(); !box.IsEmpty() {
		centre := geoBox(indexBox(box)).Centre()
		row.order, in.extent = hilbert.World.Value(centre.X, centre.Y), in.extent.Union(box)
	}
}

// claim records an id, and reports false if it was met before.
func (in *intake) claim(id []byte) bool {
	if in.has(id) {
		return false
	}
	in.seen.add(locator(hashID(id), slot(len(in.ids))))
	in.ids, in.lastID = append(in.ids, id), highestID(in.lastID, id)
	return true
}

func (in *intake) has(id []byte) bool {
	for _, i := range in.seen.candidates(hashID(id), make([]slot, 0, 4)) {
		if string(idKey(in.ids[i])) == string(idKey(id)) {
			return true
		}
	}
	return false
}

func (in *intake) noteRepeat(id []byte) {
	w := &in.repeats
	w.Kind, w.Message = "repeated-id", `Features that repeat an id were given new ids; the repeated one is their property "plat:id".`
	if w.Count++; len(w.Places) < maxWarningPlaces {
		w.Places = append(w.Places, fmt.Sprintf("feature %d (id %.40s)", in.count, id))
	}
}
