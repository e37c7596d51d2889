package lookup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/features/internal/sample"
	"plat/internal/fault"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

var check = sample.Check

// byProperty keys features by a property's JSON, and counts how many it is asked about.
type byProperty struct {
	name  string
	calls *atomic.Int64
}

func (k byProperty) Name() string { return k.name }

func (k byProperty) AppendKey(dst []byte, r page.Record) []byte {
	k.calls.Add(1)
	return append(dst, props.Get(r.Properties(), k.name)...)
}

func recipeFor(name string) (ByKey, *atomic.Int64) {
	calls := new(atomic.Int64)
	return ByKey{byProperty{name, calls}}, calls
}

// itemWith has four properties with the same value.
func itemWith(id, value int) page.Item {
	properties := fmt.Appendf(nil, `{"a":%[1]d,"b":%[1]d,"c":%[1]d,"d":%[1]d}`, value)
	return page.Item{ID: []byte(layer.IntID(int64(id))), Properties: properties}
}

// layerOf has full pages of distinct values, whose indexes have the memory account's room.
func layerOf(t *testing.T, pages int, memory *layer.Memory) *layer.Layer {
	backing := &layer.Backing{Store: sample.Store(t, t.TempDir()), Memory: memory}
	draft := layer.NewDraft(backing, "c", 1)
	packer := draft.Pack(pages*page.MaxRows, layer.NewSchema())
	var batch kv.Batch
	for number := range pages {
		var items []page.Item
		for i := range page.MaxRows {
			id := 1 + number*page.MaxRows + i
			items = append(items, itemWith(id, id*7919%1_000_003))
		}
		_, err := packer.Add(layer.EncodePage(items), &batch, &batch)
		check(t, err)
	}
	check(t, backing.Commit(&batch))
	check(t, packer.Index(t.Context()))
	return draft.Finish(new(kv.Batch))
}

func withValue(t *testing.T, l *layer.Layer, id, value int) *layer.Layer {
	draft := l.Revise()
	item := itemWith(id, value)
	slot, old, err := draft.Find(item.ID)
	check(t, err)
	check(t, draft.Place(slot, &old, item))
	return draft.Hold()
}

func get(t *testing.T, c *Cache, l *layer.Layer, recipe Recipe) *Property {
	found, err := c.Get(t.Context(), l, recipe)
	if err != nil {
		t.Error(err)
	}
	index, _ := found.(*Property)
	return index
}

func countOf(index *Property, key string) int {
	return index.Match(new(halt.Meter), keyset.Only(key)).Count()
}

func TestAnIndexIsBuiltOnceAndAnEditCostsOneFeature(t *testing.T) {
	memory := layer.NewMemory(1 << 28)
	first := layerOf(t, BlockPages+100, memory)
	cache := NewCache(memory)
	recipe, calls := recipeFor("a")
	var asking sync.WaitGroup
	for range 8 {
		asking.Go(func() { get(t, cache, first, recipe) })
	}
	asking.Wait()
	if built := int(calls.Swap(0)); built != first.Len() {
		t.Fatalf("%d keys were read of %d features", built, first.Len())
	}
	const edits = 3 * maxPatches
	l := first
	for id := 1; id <= edits; id++ {
		l = withValue(t, l, id, -1)
		if count := countOf(get(t, cache, l, recipe), "-1"); count != id {
			t.Fatalf("%d edits left %d matches", id, count)
		}
	}
	if calls.Load() != edits {
		t.Errorf("%d edits read %d keys", edits, calls.Load())
	}
	if old, present := get(t, cache, first, recipe), get(t, cache, l, recipe); countOf(old, "-1") != 0 || countOf(present, "-1") != edits {
		t.Error("two snapshots see each other's values")
	}
}

func TestTheLeastRecentlyUsedGoesAndAPinnedOneStays(t *testing.T) {
	memory := layer.NewMemory(1 << 28)
	l := layerOf(t, 100, memory)
	cache := NewCache(memory)
	a, _ := recipeFor("a")
	b, _ := recipeFor("b")
	c, _ := recipeFor("c")
	d, _ := recipeFor("d")
	held := func() [4]bool { return [...]bool{cache.Has(l, a), cache.Has(l, b), cache.Has(l, c), cache.Has(l, d)} }
	cache.Settle(map[uint64][]Recipe{1: {a}})
	size := get(t, cache, l, a).Bytes()
	memory.Reserve(memory.RoomForIndexes() - size*7/2)
	for _, recipe := range []Recipe{b, c, b, d} {
		get(t, cache, l, recipe)
	}
	if held() != [...]bool{true, true, false, true} {
		t.Errorf("with room for three, it holds %v", held())
	}
	memory.Reserve(size * 3)
	cache.Settle(map[uint64][]Recipe{1: {a}})
	if held() != [...]bool{true, false, false, false} {
		t.Errorf("with no room, it holds %v", held())
	}
	cache.Settle(nil)
	if held() != [4]bool{} || cache.bytes != 0 {
		t.Errorf("once the collection has gone, it holds %v in %d bytes", held(), cache.bytes)
	}
}

func TestOneThatCannotFitIsNotTriedAgainUntilThereIsRoom(t *testing.T) {
	memory := layer.NewMemory(1 << 28)
	l := layerOf(t, 100, memory)
	cache := NewCache(memory)
	recipe, calls := recipeFor("a")
	taken := memory.RoomForIndexes() - 60_000
	memory.Reserve(taken)
	if get(t, cache, l, recipe) != nil || calls.Swap(0) == 0 || get(t, cache, l, recipe) != nil || calls.Load() != 0 {
		t.Errorf("it was built, or tried again for %d features", calls.Load())
	}
	memory.Release(taken)
	if get(t, cache, l, recipe) == nil {
		t.Error("it is not built when there is room")
	}
}

// cancelling ends a context when it comes to a feature.
type cancelling struct {
	byProperty
	at     string
	cancel *context.CancelFunc
}

func (k cancelling) AppendKey(dst []byte, r page.Record) []byte {
	if string(r.ID()) == k.at {
		(*k.cancel)()
	}
	return k.byProperty.AppendKey(dst, r)
}

func TestAnInterruptedBuildGoesOnWhereItStopped(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // So that the first block is done before the second begins.
	memory := layer.NewMemory(1 << 28)
	l := layerOf(t, BlockPages+100, memory)
	cache := NewCache(memory)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := new(atomic.Int64)
	recipe := ByKey{cancelling{byProperty{"a", calls}, strconv.Itoa(blockRows + 1), &cancel}}
	if _, err := cache.Get(ctx, l, recipe); !errors.Is(err, context.Canceled) || cache.Has(l, recipe) {
		t.Fatalf("a cancelled build gave %v", err)
	}
	calls.Store(0)
	l = withValue(t, l, 1, -1)
	if count := countOf(get(t, cache, l, recipe), "-1"); count != 1 || calls.Load() != 100*page.MaxRows+1 {
		t.Errorf("going on read %d keys, and found %d", calls.Load(), count)
	}
}

func TestKeysAreSortedAsBytesAre(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var keys keyList
	var want []int
	for i := range 5000 {
		keys.text = append(keys.text, strings.Repeat("x", []int{0, 4, 5, 300}[rng.IntN(4)])...)
		for range rng.IntN(8) {
			keys.text = append(keys.text, []byte{0, 1, 0xFF}[rng.IntN(3)])
		}
		keys.endKey()
		want = append(want, i)
	}
	slices.SortStableFunc(want, func(a, b int) int { return bytes.Compare(keys.key(a), keys.key(b)) })
	if !slices.EqualFunc(new(keySorter).sort(&keys), want, func(item uint64, place int) bool { return int(uint16(item)) == place }) {
		t.Error("the order differs")
	}
}

// scripted is a recipe that fails with err, if that is set, and counts its tries.
type scripted struct {
	err   error
	tries int
}

func (*scripted) Name() string { return "scripted" }

func (s *scripted) Derive(context.Context, Job) (Index, error) {
	s.tries++
	return &Property{bytes: 1}, s.err
}

func TestARefusalHoldsUntilMuchHasChanged(t *testing.T) {
	for _, cause := range []error{&TooLargeError{Bytes: 1 << 40}, fault.ErrDamaged} {
		memory := layer.NewMemory(1 << 28)
		l := layerOf(t, 2, memory)
		cache := NewCache(memory)
		recipe := &scripted{err: cause}
		for id := 1; id <= retryChanges; id++ {
			index, err := cache.Get(t.Context(), l, recipe)
			if index != nil || recipe.tries != 1 || errors.Is(err, fault.ErrDamaged) != errors.Is(cause, fault.ErrDamaged) {
				t.Fatalf("%v: try %d gave %v and %v", cause, recipe.tries, index, err)
			}
			recipe.err = nil
			l = withValue(t, l, id, -1)
		}
		if get(t, cache, l, recipe) == nil {
			t.Errorf("%v: it is still refused", cause)
		}
	}
}

func TestARefusalForAnOldSnapshotLeavesThePresentIndex(t *testing.T) {
	memory := layer.NewMemory(1 << 28)
	old := layerOf(t, 2, memory)
	present := withValue(t, old, 1, -1)
	cache := NewCache(memory)
	recipe := new(scripted)
	get(t, cache, present, recipe)
	recipe.err = &TooLargeError{Bytes: 1 << 40}
	if get(t, cache, old, recipe) != nil || get(t, cache, present, recipe) == nil {
		t.Error("the old snapshot has an index, or the present one has none")
	}
}

func TestSpentEntriesAreForgotten(t *testing.T) {
	memory := layer.NewMemory(1 << 28)
	l := layerOf(t, 2, memory)
	cache := NewCache(memory)
	built, evicted, pinned := new(scripted), new(scripted), new(scripted)
	recent := &scripted{err: &TooLargeError{Bytes: 1 << 40}}
	stale := &scripted{err: recent.err}
	for _, recipe := range []Recipe{built, evicted, recent, stale} {
		get(t, cache, l, recipe)
	}
	cache.empty(cache.entries[entryKey{1, evicted}])
	cache.entries[entryKey{1, stale}].refusal.when = time.Now().Add(-2 * refusalLife)
	for range 2 {
		cache.Settle(map[uint64][]Recipe{1: {pinned}})
	}
	var kept []bool
	for _, recipe := range []Recipe{built, pinned, recent, evicted, stale} {
		kept = append(kept, cache.entries[entryKey{1, recipe}] != nil)
	}
	if !slices.Equal(kept, []bool{true, true, true, false, false}) {
		t.Errorf("it keeps %v", kept)
	}
}
