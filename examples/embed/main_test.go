package main

import (
	"context"
	"log"
)

func Example() {
	if err := run(context.Background(), "../places.geojson"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Mont Blanc, at [6.87 45.83], is 0 km away
	// Geneva, at [6.14 46.21], is 70 km away
	// Lausanne, at [6.65 46.53], is 79 km away
	// tile 7/66/45 has 7 places
}
