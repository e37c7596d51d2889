package commit

import (
	"bytes"
	"log/slog"
	"math/rand/v2"
	"testing"

	"plat/features/internal/bulk"
	"plat/features/internal/layer"
	"plat/features/internal/sample"
	"plat/internal/store/page"
)

var check = sample.Check

// folder is a data folder whose store stays open while its committer is restarted.
type folder struct {
	*Committer
	t *testing.T
}

func openFolder(t *testing.T) *folder {
	dir := t.TempDir()
	backing := &layer.Backing{Store: sample.Store(t, dir), Memory: layer.NewMemory(1 << 20)}
	c, err := Open(dir, backing, slog.New(slog.DiscardHandler), false)
	check(t, err)
	f := &folder{Committer: c, t: t}
	t.Cleanup(func() { f.Close() })
	return f
}

func (f *folder) restart() {
	f.Close()
	c, err := Open(f.dir, f.backing, f.log, false)
	check(f.t, err)
	f.Committer = c
}

func (f *folder) intake(items []page.Item) *bulk.Intake {
	in := bulk.NewIntake(f.backing, f.dir)
	f.t.Cleanup(in.Close)
	check(f.t, in.Add(items))
	return in
}

// replace imports the items as the collection "c".
func (f *folder) replace(items []page.Item) {
	ctx := f.t.Context()
	revision, err := f.Begin(ctx, "c")
	check(f.t, err)
	defer revision.End()
	check(f.t, f.intake(items).Fill(ctx, revision.Replace(), layer.Settings{}))
	_, err = revision.Install(ctx, nil, layer.Settings{})
	check(f.t, err)
}

func (f *folder) layer() *layer.Layer {
	l, err := f.current.Load().Layer("c")
	check(f.t, err)
	return l
}

func (f *folder) text() []byte {
	l := f.layer()
	var all []byte
	for slot := range l.Slots(0) {
		r, err := l.Record(slot)
		check(f.t, err)
		all = r.AppendGeoJSON(all)
	}
	return all
}

// storedKeys counts the keys of every generation.
func (f *folder) storedKeys() int {
	n := 0
	check(f.t, f.backing.Store.Scan(layer.GenerationKey(0)[:1], func([]byte, func() ([]byte, error)) error {
		n++
		return nil
	}))
	return n
}

func TestAnImportThatWasNeverInstalledIsSweptAtOpen(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	f := openFolder(t)
	f.replace(sample.Items(rng, 500))
	before := f.text()
	keys := f.storedKeys()

	_, err := f.intake(sample.Items(rng, 900)).Append(t.Context(), f.layer().Revise(), layer.Settings{})
	check(t, err)
	fresh := layer.NewDraft(f.backing, "c", f.NewGeneration())
	check(t, f.intake(sample.Items(rng, 900)).Fill(t.Context(), fresh, layer.Settings{}))

	retitle := Change{Op: Configure, Collection: "c", Settings: layer.Settings{Title: new("changed")}}
	for range 2 { // The second opening follows a commit of the revision that the append had taken.
		f.restart()
		_, err := f.Submit(t.Context(), retitle)
		check(t, err)
	}
	if after := f.text(); !bytes.Equal(after, before) || f.storedKeys() != keys {
		t.Errorf("%d bytes in %d keys, want %d in %d", len(after), f.storedKeys(), len(before), keys)
	}
}

func TestAReplacedGenerationLeavesNoKeys(t *testing.T) {
	f := openFolder(t)
	items := sample.Items(rand.New(rand.NewPCG(3, 3)), 500)
	var keys []int
	for range 2 {
		f.replace(items)
		f.restart()
		keys = append(keys, f.storedKeys())
	}
	if keys[0] != keys[1] {
		t.Errorf("%d keys became %d", keys[0], keys[1])
	}
}
