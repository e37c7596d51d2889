package features

import (
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"testing"
)

// crash closes the database as a kill would leave it: with no checkpoint, and nothing reclaimed.
func crash(t *testing.T, db *DB) {
	_ = db.committer.StopWrites(errors.New("killed"))
	db.Snapshot()
	check(t, db.Close())
}

func TestReopeningAfterACrashAgreesWithAModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	dir := t.TempDir()
	models := make([]model, 3)
	replayed := 0
	var sequence uint64
	for round := range 25 {
		db, err := Open(dir, Options{Logger: slog.New(slog.DiscardHandler)})
		check(t, err)
		snapshot := db.Snapshot()
		if snapshot.Sequence() != sequence {
			t.Fatalf("round %d: at change %d, want %d", round, snapshot.Sequence(), sequence)
		}
		for i, m := range models {
			name := fmt.Sprint("c", i)
			check(t, m.differences(t, snapshot, name))
			if c, _ := snapshot.Collection(name); c != nil {
				replayed += min(int(c.layer.UnstoredBytes()), 1)
				if problemsOf(t, c) != "" {
					t.Fatalf("round %d: %s", round, problemsOf(t, c))
				}
			}
		}
		snapshot.Close()
		for range rng.IntN(40) {
			i := rng.IntN(len(models))
			models[i], err = step(t, rng, db, fmt.Sprint("c", i), models[i])
			check(t, err)
		}
		sequence = db.Snapshot().Sequence()
		crash(t, db)
	}
	if replayed < 10 {
		t.Errorf("only %d collections were opened from the journal", replayed)
	}
}
