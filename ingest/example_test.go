package ingest_test

import (
	"fmt"
	"log"
	"strings"

	"plat/ingest"
)

func Example() {
	reader := ingest.NewReader(strings.NewReader("name;lon;lat\nBern;7,44;46,95\n"), ingest.Options{})
	defer reader.Close()
	for batch, err := range reader.Features() {
		if err != nil {
			log.Fatal(err)
		}
		for _, f := range batch {
			fmt.Println(*f.Geometry.Bounds(), string(f.Properties))
		}
	}
	// Output: {7.44 46.95 7.44 46.95} {"name":"Bern","lon":7.44,"lat":46.95}
}
