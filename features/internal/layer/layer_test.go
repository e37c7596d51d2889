package layer

import (
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"plat/features/internal/sample"
	"plat/internal/fault"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

var check = sample.Check

// put stores the items one by one, and commits the draft.
func put(t *testing.T, d *Draft, items []page.Item) *Layer {
	for _, item := range items {
		slot, old, err := d.Find(item.ID)
		check(t, err)
		check(t, d.Place(slot, &old, item))
	}
	var batch kv.Batch
	l := d.Finish(&batch)
	check(t, d.backing.Store.Commit(&batch))
	return l
}

func layerOf(t *testing.T, items []page.Item) *Layer {
	backing := &Backing{Store: sample.Store(t, t.TempDir()), Memory: NewMemory(1 << 20)}
	return put(t, NewDraft(backing, "c", 1), items)
}

func problemsOf(t *testing.T, l *Layer) string {
	problems, err := l.Check(t.Context())
	check(t, err)
	return strings.Join(problems, "; ")
}

func TestCheckFindsWhatDisagrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	storeFirstPage := func(l *Layer, body []byte) {
		var batch kv.Batch
		batch.Set(l.key(pagePart, 0, l.pages.at(0).revision), body)
		check(t, l.backing.Store.Commit(&batch))
	}
	for want, spoil := range map[string]func(*Layer){
		"do not match its summary": func(l *Layer) {
			p, _ := l.readPage(l.pages.at(1))
			storeFirstPage(l, EncodePage(page.Items(p.Records())).Body)
		},
		"page 0": func(l *Layer) { storeFirstPage(l, []byte("not a page")) },
		"not in the index": func(l *Layer) {
			for e := range l.tree.Snapshot().Search(everywhere) {
				l.tree.Delete(e)
				break
			}
		},
		"cannot be found by its id": func(l *Layer) { clear(l.ids.locators) },
		"given out again":           func(l *Layer) { l.head.LastID-- },
		"are listed":                func(l *Layer) { l.head.Features++ },
		"schema":                    func(l *Layer) { l.schema.columns.at(0).Dates++ },
	} {
		l := layerOf(t, sample.Items(rng, 200))
		if problems := problemsOf(t, l); problems != "" {
			t.Fatalf("a sound collection has %s", problems)
		}
		spoil(l)
		if problems := problemsOf(t, l); !strings.Contains(problems, want) {
			t.Errorf("want %q, got %q", want, problems)
		}
	}
}

func TestABackupFailsOnAMissingPage(t *testing.T) {
	l := layerOf(t, sample.Items(rand.New(rand.NewPCG(1, 1)), 200))
	var batch kv.Batch
	for _, key := range l.pageKeys(1, l.pages.at(1).revision) {
		batch.Delete(key)
	}
	check(t, l.backing.Store.Commit(&batch))
	if err := Backup(t.Context(), io.Discard, []*Layer{l}, 1); !errors.Is(err, fault.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestDeletedFeaturesLeaveTheIDTable(t *testing.T) {
	items := make([]page.Item, 1500)
	for i := range items {
		items[i] = page.Item{ID: []byte(IntID(int64(i + 1))), Properties: []byte("null")}
	}
	before := layerOf(t, items)
	d := before.Revise()
	for slot := range before.Slots(0) {
		check(t, d.Vacate(slot))
	}
	after := put(t, d, items)
	if after.ids.count != len(items) {
		t.Errorf("%d ids are listed for %d features", after.ids.count, len(items))
	}
	for _, l := range []*Layer{before, after} {
		for _, item := range items {
			_, err := l.Get(ID(item.ID))
			check(t, err)
		}
	}
}
