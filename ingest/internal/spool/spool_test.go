package spool

import (
	"bytes"
	"testing"
)

func TestManySmallFilesAreNotAllHeldInMemory(t *testing.T) {
	store := Store{Dir: t.TempDir()}
	defer store.Close()
	const size, count = 3 << 20, 14
	for i := range byte(count) {
		content := bytes.Repeat([]byte{i}, size)
		file, err := store.Copy("a", bytes.NewReader(content))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := file.Bytes(0, 2*size); !bytes.Equal(got, content) {
			t.Fatalf("file %d has %d bytes: %v", i, len(got), err)
		}
	}
	if want := storeMemory / size; store.inMemory != want*size {
		t.Errorf("%d bytes are in memory, want those of %d files", store.inMemory, want)
	}
}
