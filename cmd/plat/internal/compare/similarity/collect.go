package similarity

import (
	"context"
	"fmt"

	"plat/features"
)

// collect makes an object of each feature that has one, and counts the rest.
func collect[T any](
	ctx context.Context, source features.Source, objectOf func(*features.Feature) (T, bool, error),
) (objects []T, skipped int, err error) {
	for batch, err := range source {
		if err != nil {
			return nil, 0, err
		}
		for i := range batch {
			object, ok, err := objectOf(&batch[i])
			switch {
			case err != nil:
				return nil, 0, fmt.Errorf("feature %d: %w", len(objects)+skipped+1, err)
			case ok:
				objects = append(objects, object)
			default:
				skipped++
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
	}
	return objects, skipped, nil
}

func float32s(vector []float64) []float32 {
	narrow := make([]float32, len(vector))
	for i, value := range vector {
		narrow[i] = float32(value)
	}
	return narrow
}
