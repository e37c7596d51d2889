package scan

import (
	"fmt"
	"slices"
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
		Walk: func(s search.Structure[search.Vector]) ([]uint32, error) {
			list := s.(*Objects[search.Vector])
			if len(list.objects) != len(list.roster.IDs) {
				return nil, fmt.Errorf("%d objects have %d ids", len(list.objects), len(list.roster.IDs))
			}
			return slices.Clone(list.roster.IDs), nil
		},
	}
	searchtest.Vectors(t, func(int) searchtest.Subject[search.Vector] { return subject })
	t.Run("on every core", func(t *testing.T) { searchtest.Run(t, subject, searchtest.Cube(3), manyObjects+100) })
}

func vectors(dimensions int) searchtest.Subject[search.Vector] {
	return searchtest.Subject[search.Vector]{
		Load: func(m *halt.Meter, items []search.Item[search.Vector]) search.Structure[search.Vector] {
			return LoadVectors(m, dimensions, items)
		},
		Walk: func(s search.Structure[search.Vector]) ([]uint32, error) {
			rows := s.(*Vectors).rows
			if len(rows.Values) != rows.Len()*dimensions {
				return nil, fmt.Errorf("%d ids have %d values", rows.Len(), len(rows.Values))
			}
			return slices.Clone(rows.IDs), nil
		},
	}
}

func TestVectorsAgreeWithBruteForce(t *testing.T) {
	searchtest.Vectors(t, vectors)
	t.Run("on every core", func(t *testing.T) {
		const dimensions = 1024
		searchtest.Run(t, vectors(dimensions), searchtest.Cube(dimensions), manyBlocks*valuesInBlock/dimensions+5)
	})
}
