package storage_test

import (
	"fmt"
	"log"
	"os"

	"plat/storage"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	store, err := storage.Open(dir, storage.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = store.Close() }()

	var batch storage.Batch
	batch.Set([]byte("greeting"), []byte("hello"))
	if err := store.Commit(&batch); err != nil {
		log.Fatal(err)
	}
	value, err := store.Get([]byte("greeting"), nil)
	fmt.Println(string(value), err)
	// Output: hello <nil>
}
