package sample

import (
	"log/slog"
	"testing"

	"plat/storage"
)

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Store opens a data folder until the test ends.
func Store(t testing.TB, dir string) *storage.Store {
	t.Helper()
	store, err := storage.Open(dir, storage.Options{Logger: slog.New(slog.DiscardHandler)})
	Check(t, err)
	t.Cleanup(func() { Check(t, store.Close()) })
	return store
}
