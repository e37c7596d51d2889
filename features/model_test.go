package features

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"plat/features/internal/layer"
	"plat/index"
	"plat/internal/props"
)

// model is what a collection should hold, by id. It is nil if there should be none.
type model map[string]Feature

func (m model) put(list ...Feature) {
	for _, f := range list {
		m[f.ID.String()] = f
	}
}

// differences compares everything that can be asked of a collection with the model.
func (m model) differences(t testing.TB, snapshot *Snapshot, name string) error {
	c, err := snapshot.Collection(name)
	if m == nil && errors.Is(err, ErrNotFound) {
		return nil
	} else if m == nil || err != nil {
		return fmt.Errorf("the collection should exist: %v; got %w", m != nil, err)
	}
	located, names := 0, map[string]bool{}
	for id, f := range m {
		item, _ := f.item(new(props.Cleaner))
		if r, err := c.Get(ParseID(id)); err != nil || r.Version() != layer.Version(item) {
			return fmt.Errorf("feature %s differs (%w)", id, err)
		}
		if f.Geometry.Bounds() != nil {
			located++
		}
		for name := range props.All(item.Properties) {
			names[string(name.Text())] = true
		}
	}
	all, _ := ask(t, c, Query{})
	_, inBox := ask(t, c, Query{BBox: &Box{-180, -90, 180, 90}, Limit: 1})
	if !slices.Equal(sortedIDs(all), slices.Sorted(maps.Keys(m))) || c.Info().Count != len(m) ||
		inBox.Matched != located || c.Index().Len() != located || len(c.Properties()) != len(names) {
		return fmt.Errorf("%d listed, %d counted, %d in the box, %d properties; want %d, %d located, %d properties",
			len(all), c.Info().Count, inBox.Matched, len(c.Properties()), len(m), located, len(names))
	}
	return nil
}

// step makes one random change to both the database and the model.
func step(t testing.TB, rng *rand.Rand, db *DB, name string, m model) (model, error) {
	ctx, f := t.Context(), randomFeature(rng, 1+rng.IntN(400))
	old, exists := m[f.ID.String()]
	expect := func(succeeds bool, err error) error {
		if succeeds == (err == nil) && (succeeds || errors.Is(err, ErrNotFound)) {
			return nil
		}
		return fmt.Errorf("a write that should succeed: %v, gave %w", succeeds, err)
	}
	m = maps.Clone(m)
	switch op := rng.IntN(100); {
	case op < 1:
		return nil, expect(m != nil, db.Drop(ctx, name))
	case op < 4:
		kind := index.Kinds()[rng.IntN(len(index.Kinds()))]
		return m, expect(m != nil, db.Configure(ctx, name, Settings{Index: &kind}))
	case op < 12:
		list, appending := randomFeatures(rng, 400)[rng.IntN(400):], op > 6
		if !appending || m == nil {
			m = model{}
		}
		m.put(list...)
		_, err := db.Import(ctx, name, source(list), ImportOptions{Append: appending})
		return m, err
	case op < 15:
		failure := errors.New("the upload broke off")
		failing := func(yield func([]Feature, error) bool) {
			_ = yield(randomFeatures(rng, 50), nil) && yield(nil, failure)
		}
		if _, err := db.Import(ctx, name, failing, ImportOptions{Append: op == 14}); !errors.Is(err, failure) {
			return m, fmt.Errorf("a failing import gave %w", err)
		}
		// This one fails late, when it has already rewritten pages.
		_, err := db.Import(ctx, name, source(randomFeatures(rng, 99)), ImportOptions{Append: true, Settings: Settings{TimeProperty: new("nosuch")}})
		if !errors.Is(err, ErrInvalid) {
			return m, fmt.Errorf("an import with a bad setting gave %w", err)
		}
		return m, nil
	case op < 40:
		delete(m, f.ID.String())
		return m, expect(exists, db.Delete(ctx, name, f.ID, Condition{}))
	case op < 55:
		patch := json.RawMessage(`{"p0":null,"patched":1}`)
		if exists {
			m.put(Feature{old.ID, old.Geometry, json.RawMessage(props.Merge(props.Value(old.Properties), props.Value(patch)))})
		}
		_, err := db.Patch(ctx, name, f.ID, Patch{Properties: patch}, Condition{})
		return m, expect(exists, err)
	}
	if m == nil {
		m = model{}
	}
	m.put(f)
	_, err := db.Put(ctx, name, f, PutOptions{CreateCollection: true})
	return m, err
}

// Each writer has its own collection, so that it knows the right answer, while
// all share commits, the cache and the reclaimer. Readers check old snapshots meanwhile.
func TestConcurrentWorkAgreesWithAModel(t *testing.T) {
	dir := t.TempDir()
	models := make([]model, 3)
	for round := range 2 {
		db := openDB(t, dir)
		var running sync.WaitGroup
		for w := range models {
			running.Go(func() {
				rng, name := rand.New(rand.NewPCG(uint64(round), uint64(w))), fmt.Sprint("c", w)
				for i := range 100 {
					if m, snapshot := models[w], db.Snapshot(); i%15 > 0 {
						snapshot.Close()
					} else {
						running.Go(func() {
							defer snapshot.Close()
							if err := m.differences(t, snapshot, name); err != nil {
								t.Errorf("round %d, %s, step %d: %v", round, name, i, err)
							}
						})
					}
					var err error
					models[w], err = step(t, rng, db, name, models[w])
					if err != nil {
						t.Errorf("round %d, %s, step %d: %v", round, name, i, err)
						return
					}
				}
			})
		}
		running.Wait()
		check(t, db.Close())
	}
}

func TestWritersOfOneCollectionLoseNothing(t *testing.T) {
	db := openDB(t, t.TempDir())
	importAll(t, db, "c", []Feature{{Properties: json.RawMessage(`{}`)}})
	var sequences []uint64
	defer db.Watch(func(e Event) { sequences = append(sequences, e.Sequence) })()
	var running sync.WaitGroup
	for w := range 8 {
		running.Go(func() {
			for i := range 25 {
				_, errPatch := db.Patch(t.Context(), "c", IntID(1), Patch{Properties: fmt.Appendf(nil, `{"%d.%d":1}`, w, i)}, Condition{})
				_, errPut := db.Put(t.Context(), "c", Feature{}, PutOptions{})
				_, errAppend := db.Import(t.Context(), "c", source(make([]Feature, 2)), ImportOptions{Append: true})
				if err := errors.Join(errPatch, errPut, errAppend); err != nil {
					t.Error(err)
				}
			}
		})
	}
	running.Wait()
	c := view(t, db, "c")
	all, _ := ask(t, c, Query{})
	if ids := slices.Compact(sortedIDs(all)); len(ids) != 601 || len(c.Properties()) != 200 {
		t.Errorf("%d distinct ids and %d properties, want 601 and 200", len(ids), len(c.Properties()))
	}
	if len(sequences) != 600 || !slices.IsSorted(sequences) || sequences[599] != 601 {
		t.Errorf("%d events, ending with %d", len(sequences), sequences[len(sequences)-1])
	}
}
