package alike

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"plat/features/internal/layer"
	"plat/index/similar"
)

// lens turns rows into the objects that an index holds.
type lens[Cell, Object any] interface {
	// object reports false for a row that the index cannot hold.
	object(row []Cell) (Object, bool)
	// load returns nil if a scan is better.
	load(ctx context.Context, items []similar.Item[Object]) (*similar.Index[Object], error)
	// itemBytes is about the most memory that a row takes while it is loaded.
	itemBytes() int64
	// objectBytes is what an object takes that is no part of the table.
	objectBytes() int64
}

// structure is an index of a table as it once was, and the slots that have changed since. It never changes,
// apart from its wear.
type structure[Cell, Object any] struct {
	lens lens[Cell, Object]
	// index is nil if there was no room, time or reason to load it.
	index *similar.Index[Object]
	// loaded is how many rows there were then.
	loaded int
	// patches are in order of slot. The index is wrong about these, and lacks the loose ones.
	patches []patch[Object]
	loose   []layer.Slot
	// wear counts the distances that a new index might have spared. All states since a load share it.
	wear *atomic.Int64
}

// patch is a slot that has changed, with what the index holds for it.
type patch[Object any] struct {
	slot   layer.Slot
	object Object
	held   bool
}

const (
	// loadCost is about how many distances can be measured in the time that loading takes for one row.
	// Loading anew once so much has been wasted never costs more than twice the best choice.
	loadCost = 64
	// refusalWear puts off the next try after one that was in vain.
	refusalWear = 16 * loadCost
	// Patches are folded in when there are minPatches and one for every patchShare rows, which pays for the clone.
	minPatches = 64
	patchShare = 256
)

// isWorn reports whether a new index would pay. That is so where there is none.
func (st *structure[Cell, Object]) isWorn() bool {
	return st == nil || st.wear.Load() > loadCost*int64(st.loaded+minPatches)
}

func (st *structure[Cell, Object]) bytes() int64 {
	if st == nil || st.index == nil {
		return 0
	}
	bytes := st.index.Bytes() + int64(len(st.patches))*st.lens.itemBytes() + 4*int64(len(st.loose))
	if kind := st.index.Kind(); kind.TakesAnyMetric() && kind != similar.Scan {
		bytes += int64(st.index.Len()) * st.lens.objectBytes() // These keep the objects that they are given.
	}
	return bytes
}

// sparing returns a context that leaves a quarter of the time, in which a scan can answer if an index takes too long.
func sparing(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, has := ctx.Deadline()
	if !has {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Until(deadline)/4*3)
}

// load indexes a table, unless that takes more than so many bytes or most of the context's time.
func load[Cell, Object any](
	ctx context.Context, t *table[Cell], through lens[Cell, Object], room int64,
) (*structure[Cell, Object], error) {
	st := &structure[Cell, Object]{lens: through, loaded: t.count, wear: new(atomic.Int64)}
	if int64(t.count)*through.itemBytes() > room {
		return st, nil
	}
	loading, cancel := sparing(ctx)
	defer cancel()
	items := make([]similar.Item[Object], 0, t.count)
	for slot, row := range t.allRows {
		if slot.Row() == 0 && loading.Err() != nil {
			break
		}
		if object, ok := through.object(row); ok {
			items = append(items, similar.Item[Object]{ID: uint32(slot), Object: object})
		} else {
			st.loose = append(st.loose, slot)
		}
	}
	index, err := through.load(loading, items)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case loading.Err() != nil:
		st.wear.Store(-refusalWear * int64(t.count))
	case err != nil:
		return nil, err
	default:
		st.index = index
	}
	if st.bytes() > room {
		st.index = nil
		st.wear.Store(-refusalWear * int64(t.count))
	}
	return st, nil
}

func (st *structure[Cell, Object]) isPatched(slot layer.Slot) bool {
	_, found := slices.BinarySearchFunc(st.patches, slot, func(p patch[Object], slot layer.Slot) int {
		return cmp.Compare(p.slot, slot)
	})
	return found
}

// patched returns the structure of a table in which some slots, sorted, differ from those of its own table.
// It returns nil if so much has changed that loading anew is better.
func (st *structure[Cell, Object]) patched(own *table[Cell], changed []layer.Slot) *structure[Cell, Object] {
	if st == nil || st.index == nil || len(changed) == 0 {
		return st
	}
	if len(st.patches)+len(changed) > minPatches+own.count/4 {
		return nil
	}
	next := *st
	next.patches = slices.Clone(st.patches)
	for _, slot := range changed {
		if st.isPatched(slot) {
			continue
		}
		p := patch[Object]{slot: slot}
		if row := own.row(slot); row != nil {
			p.object, p.held = st.lens.object(row)
		}
		next.patches = append(next.patches, p)
	}
	slices.SortFunc(next.patches, func(a, b patch[Object]) int { return cmp.Compare(a.slot, b.slot) })
	next.loose = slices.DeleteFunc(slices.Clone(st.loose), next.isPatched)
	return &next
}

func (st *structure[Cell, Object]) needsFolding() bool {
	return st != nil && len(st.patches) > max(minPatches, st.loaded/patchShare)
}

// folded returns a structure with no patches, or nil if loading anew is better or folding takes too long.
func (st *structure[Cell, Object]) folded(ctx context.Context, t *table[Cell]) *structure[Cell, Object] {
	if t.count > 2*st.loaded {
		return nil // Another kind may now be the best.
	}
	ctx, cancel := sparing(ctx)
	defer cancel()
	next := *st
	next.index = st.index.Clone()
	next.patches = nil
	next.loose = slices.Clone(st.loose)
	for _, p := range st.patches {
		if err := next.fold(ctx, p, t.row(p.slot)); err != nil {
			return nil
		}
	}
	return &next
}

func (st *structure[Cell, Object]) fold(ctx context.Context, p patch[Object], row []Cell) error {
	if p.held {
		if _, err := st.index.Delete(ctx, similar.Item[Object]{ID: uint32(p.slot), Object: p.object}); err != nil {
			return err
		}
	}
	if row == nil {
		return nil
	}
	object, ok := st.lens.object(row)
	if !ok {
		st.loose = append(st.loose, p.slot)
		return nil
	}
	return st.index.Insert(ctx, similar.Item[Object]{ID: uint32(p.slot), Object: object})
}

// search asks the index, and measures the rows that it lacks or is wrong about.
func (st *structure[Cell, Object]) search(
	ctx context.Context, s *Search, t *table[Cell], q similar.Query[Object], g gauge[Cell],
) (Answer, error) {
	q.K = s.K
	q.MaxDistance = &g.within
	if s.Among.Masks != nil || len(st.patches) > 0 {
		q.Accept = func(slot uint32) bool { return s.Among.has(slot) && !st.isPatched(layer.Slot(slot)) }
	}
	matches, work, err := st.index.Search(ctx, q)
	if err != nil {
		return Answer{}, err
	}
	answer := Answer{Matches: matches, Kind: st.index.Kind(), Skipped: s.Among.Count - t.countAmong(s.Among), Work: work}
	if len(st.patches) == 0 && len(st.loose) == 0 {
		return answer, nil
	}
	c := newContest(s, g)
	for _, m := range matches {
		c.offer(m.ID, m.Distance)
	}
	var measured tally
	for slot := range st.unindexed {
		if row := t.row(slot); row != nil && s.Among.has(uint32(slot)) {
			c.enterRow(ctx, &measured, slot, row)
		}
	}
	answer.Matches = c.winners()
	answer.Skipped += measured.unmeasurable
	answer.DistancesComputed += measured.DistancesComputed
	return answer, ctx.Err()
}

func (st *structure[Cell, Object]) unindexed(yield func(layer.Slot) bool) {
	for _, p := range st.patches {
		if !yield(p.slot) {
			return
		}
	}
	slices.Values(st.loose)(yield)
}
