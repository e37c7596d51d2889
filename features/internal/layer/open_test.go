package layer

import (
	"bytes"
	"slices"
	"sync"
	"testing"

	"plat/features/internal/sample"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// scattered returns points in no order, of which many coincide, and some features with no position.
func scattered(count int) []page.Item {
	items := make([]page.Item, count)
	for i := range items {
		items[i] = page.Item{ID: []byte(IntID(int64(i + 1))), Properties: []byte("null")}
		if i%10 > 0 {
			at := geo.Point{X: float64(i*37%359 - 179), Y: float64(i * 11 % 13)}
			items[i].Geometry = geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{at}}
		}
	}
	return items
}

// packed stores the items as an import does, but in the order given.
func packed(t *testing.T, items []page.Item) *Layer {
	backing := &Backing{Store: sample.Store(t, t.TempDir()), Memory: NewMemory(1 << 20)}
	d := NewDraft(backing, "c", 1)
	packer := d.Pack(len(items), NewSchema())
	var batch kv.Batch
	for rows := range slices.Chunk(items, page.MaxRows) {
		_, err := packer.Add(EncodePage(rows), &batch, &batch)
		check(t, err)
	}
	check(t, packer.Index(t.Context()))
	l := d.Finish(&batch)
	check(t, backing.Store.Commit(&batch))
	return l
}

func reopen(t *testing.T, l *Layer) *Layer {
	backing := &Backing{Store: l.backing.Store, Memory: NewMemory(1 << 30)}
	opened := Open(backing, Stored{Name: l.name, Head: l.head}, func() error { return nil })
	check(t, opened.Damage())
	return opened
}

func TestOpeningManyStretches(t *testing.T) {
	items := scattered(2*partEntries + 100)
	stored := packed(t, items)
	// A crash has left pages just past the last, and in a stretch far beyond.
	var batch kv.Batch
	var leftovers [][]byte
	for _, number := range []int{stored.Pages(), 9 * stretchPages} {
		for _, key := range stored.pageKeys(number, stored.head.Revision+1) {
			batch.Set(key, []byte("unfinished"))
			leftovers = append(leftovers, key)
		}
	}
	check(t, stored.backing.Store.Commit(&batch))

	l := reopen(t, stored)
	var readers sync.WaitGroup
	for part := range slices.Chunk(items, len(items)/4) {
		readers.Go(func() {
			for _, item := range part {
				if _, err := l.Get(ID(item.ID)); err != nil {
					t.Errorf("while the id table may be filling: %v", err)
					return
				}
			}
		})
	}
	readers.Wait()
	if !slices.EqualFunc(l.backing.leftovers, leftovers, bytes.Equal) {
		t.Errorf("the leftovers are %x, want %x", l.backing.leftovers, leftovers)
	}

	var entries []index.Entry
	for i := range items {
		if entry := entryFor(&items[i], Slot(i)); entry.ID != 0 {
			entries = append(entries, entry)
		}
	}
	want, err := index.Load(entries, index.Options{Domain: worldSquare})
	check(t, err)
	for name, tree := range map[string]*index.Tree{"imported": stored.tree, "opened": l.tree} {
		if !slices.Equal(slices.Collect(tree.Search(everywhere)), slices.Collect(want.Search(everywhere))) {
			t.Errorf("the %s tree is not the one that its entries pack into", name)
		}
	}
}

func TestASkimmerReadsEveryRowAndCachesNone(t *testing.T) {
	items := scattered(500)
	l := reopen(t, packed(t, items))
	_, err := l.Record(slotAt(2, 0))
	check(t, err)
	skimmer := l.Skim()
	for slot := range l.Slots(0) {
		r, err := skimmer.Record(slot)
		check(t, err)
		if got, want := r.AppendGeoJSON(nil), items[slot].AppendGeoJSON(nil); !bytes.Equal(got, want) {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
	for ref := range l.pages.all {
		if cached := ref.cell.Page() != nil; cached != (ref.number == 2) {
			t.Errorf("page %d is cached: %v", ref.number, cached)
		}
	}
}
