package sample

import (
	"log/slog"
	"testing"

	"plat/internal/store/kv"
)

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Store opens a data folder until the test ends.
func Store(t testing.TB, dir string) *kv.Store {
	t.Helper()
	store, err := kv.Open(dir, kv.Options{Logger: slog.New(slog.DiscardHandler)})
	Check(t, err)
	t.Cleanup(func() { Check(t, store.Close()) })
	return store
}
