package index_test

import (
	"fmt"
	"log"

	"plat/index"
)

func Example() {
	tree, err := index.New(index.Options{Kind: index.RStar})
	if err != nil {
		log.Fatal(err)
	}
	tree.Insert(index.Entry{ID: 1, Box: index.Enclose(0, 0, 2, 2)})
	tree.Insert(index.Entry{ID: 2, Box: index.Enclose(5, 5, 6, 6)})
	before := tree.Snapshot()
	tree.Delete(index.Entry{ID: 1, Box: index.Enclose(0, 0, 2, 2)})

	for e := range before.Search(index.Enclose(1, 1, 3, 3)) {
		fmt.Println("the snapshot still has", e.ID)
	}
	for e, squared := range tree.Nearest(index.SquaredDistance(2, 1)) {
		fmt.Println("the nearest is now", e.ID, "at", squared)
		break
	}
	// Output:
	// the snapshot still has 1
	// the nearest is now 2 at 25
}
