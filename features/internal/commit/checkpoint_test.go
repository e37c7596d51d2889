package commit

import (
	"bytes"
	"errors"
	"log/slog"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"

	"plat/features/internal/layer"
	"plat/features/internal/sample"
	"plat/internal/fault"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// crash restarts the committer with no last checkpoint.
func (f *folder) crash() {
	_ = f.StopWrites(errors.New("killed"))
	f.restart()
}

// editAtRandom puts or deletes one of the first ids.
func (f *folder) editAtRandom(rng *rand.Rand, ids int) {
	change := Change{Op: Put, Collection: "c", Item: sample.Item(rng, 1+rng.IntN(ids))}
	if rng.IntN(4) == 0 {
		change.Op = Delete
	}
	if _, err := f.Submit(f.t.Context(), change); err != nil && !errors.Is(err, fault.ErrNotFound) {
		f.t.Error(err)
	}
}

func (f *folder) expectSound(text []byte, when string) {
	state := f.Acquire()
	defer state.Release()
	problems, err := state.layers["c"].Check(f.t.Context())
	if err != nil || problems != nil || !bytes.Equal(f.text(), text) {
		f.t.Fatalf("%s: %d bytes for %d, %q, %v", when, len(f.text()), len(text), problems, err)
	}
}

// roomyFolder takes no checkpoint that the test does not.
func roomyFolder(t *testing.T) *folder {
	dir := t.TempDir()
	backing := &layer.Backing{Store: sample.Store(t, dir), Memory: layer.NewMemory(1 << 30)}
	c, err := Open(dir, backing, slog.New(slog.DiscardHandler), false)
	check(t, err)
	f := &folder{Committer: c, t: t}
	t.Cleanup(func() { f.Close() })
	return f
}

func TestEditsBetweenTheStepsOfACheckpointAreKept(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	f := roomyFolder(t)
	f.replace(sample.Items(rng, 100))
	for round := range 9 {
		edit := func() {
			for range 15 {
				f.editAtRandom(rng, 150+50*round)
			}
		}
		title := strconv.Itoa(round)
		check(t, f.checkpointing.Acquire(t.Context(), 1))
		edit()
		var pages kv.Batch
		all := []*layer.Checkpoint{f.layer().Checkpoint(&pages)}
		edit()
		_, err := f.Submit(t.Context(), Change{Op: Configure, Collection: "c", Settings: layer.Settings{Title: &title}})
		check(t, err)
		check(t, f.backing.Commit(&pages))
		if round%3 > 0 {
			check(t, f.storeHeads(all))
			edit()
		}
		text := f.text()
		if round%3 > 1 {
			before := f.layer().History().End()
			f.adopt(all)
			f.expectSound(text, "once adopted")
			if f.layer().History().End() != before {
				t.Fatal("a checkpoint changed the history")
			}
		}
		_ = f.StopWrites(errors.New("killed"))
		f.checkpointing.Release(1)
		f.restart()
		f.expectSound(text, "after a crash")
		if got := f.layer().Head().Title; got != title {
			t.Fatalf("the title is %q, want %q", got, title)
		}
	}
}

func TestACheckpointDoesNotBringBackADroppedCollection(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	f := roomyFolder(t)
	f.replace(sample.Items(rng, 100))
	check(t, f.checkpointing.Acquire(t.Context(), 1))
	f.editAtRandom(rng, 100)
	state := f.Acquire()
	_, err := f.Submit(t.Context(), Change{Op: Drop, Collection: "c"})
	check(t, err)
	check(t, f.storeEdits(state))
	state.Release()
	f.checkpointing.Release(1)
	f.restart()
	if names := f.current.Load().Names(); names != nil || f.storedKeys() != 0 {
		t.Errorf("%q and %d keys are left", names, f.storedKeys())
	}
}

// The folder's small budget makes checkpoints follow each other, and writers wait for them.
func TestWritersAndCheckpointsRunTogether(t *testing.T) {
	f := openFolder(t)
	f.replace(sample.Items(rand.New(rand.NewPCG(6, 6)), 200))
	var writers sync.WaitGroup
	for stream := range uint64(8) {
		writers.Go(func() {
			rng := rand.New(rand.NewPCG(6, stream))
			for range 100 {
				f.editAtRandom(rng, 600)
			}
		})
	}
	writers.Wait()
	// The pages that are read next must stay where they are.
	check(t, f.checkpointing.Acquire(t.Context(), 1))
	text := f.text()
	f.expectSound(text, "at the end")
	if revision := f.layer().Head().Revision; revision < 3 {
		t.Errorf("only %d revisions were stored", revision)
	}
	f.checkpointing.Release(1)
	f.crash()
	check(t, f.checkpointing.Acquire(t.Context(), 1))
	defer f.checkpointing.Release(1)
	f.expectSound(text, "after a crash")
}

func TestAGroupThatIsRefusedTakesTheNextWithIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	f := roomyFolder(t)
	f.replace(sample.Items(rng, 100))
	text := f.text()
	put := func(item page.Item) *group {
		g, _, err := f.join(&Change{Op: Put, Collection: "c", Item: item})
		check(t, err)
		return g
	}
	f.saving.Lock()
	put(sample.Item(rng, 500))
	f.takeGroup()
	second := put(sample.Item(rng, 501))
	f.rollBack(fault.ErrNoSpace)
	f.saving.Unlock()
	<-second.done
	outcome, err := f.Submit(t.Context(), Change{Op: Configure, Collection: "c"})
	if !errors.Is(second.err, fault.ErrNoSpace) || err != nil || outcome.Sequence != 2 {
		t.Errorf("got %v, and then change %d, %v", second.err, outcome.Sequence, err)
	}
	f.expectSound(text, "afterwards")
}
