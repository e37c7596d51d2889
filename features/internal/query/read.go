package query

import (
	"math"

	"plat/features/internal/layer"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// Read returns a feature, and counts the work of reading and testing it. It fails once the meter
// stops, so a loop that reads needs no other check, apart from asking for the meter's error at its end.
func Read(m *halt.Meter, l *layer.Layer, slot layer.Slot) (page.Record, error) {
	r, err := l.Record(slot)
	if err != nil {
		return page.Record{}, err
	}
	if m.Stops(halt.FeatureSteps(r.Bytes())) {
		return page.Record{}, m.Err()
	}
	return r, nil
}

// RoomIn returns how many bytes one sort or grouping may hold.
func RoomIn(l *layer.Layer) int { return int(min(l.Budget()/8, math.MaxInt32)) }
