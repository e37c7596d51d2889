package storage

import (
	"errors"
	"slices"
	"testing"
)

func TestWhatIsDeletedOrDroppedIsGoneAndTheRestStays(t *testing.T) {
	store, err := Open(t.TempDir(), Options{})
	check(t, err)
	defer func() { check(t, store.Close()) }()
	var first, second Batch
	for _, key := range []string{"a1", "a2", "b1", "b2", "b3"} {
		first.Set([]byte(key), []byte("of "+key))
	}
	check(t, store.Commit(&first))
	second.Delete([]byte("b2"))
	check(t, store.Commit(&second))
	check(t, store.Drop([]byte("a")))
	check(t, store.Compact())
	check(t, store.Verify())

	var values []string
	check(t, store.Scan(nil, func(_ []byte, read func() ([]byte, error)) error {
		value, err := read()
		values = append(values, string(value))
		return err
	}))
	if want := []string{"of b1", "of b3"}; !slices.Equal(values, want) {
		t.Errorf("the values are %q, want %q", values, want)
	}
	if _, err := store.Get([]byte("a1"), nil); !errors.Is(err, ErrNotFound) {
		t.Errorf("a dropped key gives %v", err)
	}
}
