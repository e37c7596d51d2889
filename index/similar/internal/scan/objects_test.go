package scan

import (
	"testing"

	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
)

func TestObjectsAgreeWithBruteForce(t *testing.T) {
	subject := searchtest.Subject[search.Vector]{
		Load: func(_ *halt.Meter, items []search.Item[search.Vector]) search.Structure[search.Vector] {
			return LoadObjects(search.Euclidean, items)
		},
		Walk: func(s search.Structure[search.Vector]) (ids []uint32, _ error) {
			for _, item := range s.(*Objects[search.Vector]).items {
				ids = append(ids, item.ID)
			}
			return ids, nil
		},
	}
	searchtest.Vectors(t, func(int) searchtest.Subject[search.Vector] { return subject })
}
