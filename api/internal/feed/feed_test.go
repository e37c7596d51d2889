package feed

import (
	"testing"

	"plat/features"
)

func TestAReaderGetsEveryKeptChangeOrAReset(t *testing.T) {
	const newest = Kept + 10
	var f Feed
	for sequence := uint64(1); sequence <= newest; sequence++ {
		f.Add(features.Event{Sequence: sequence})
	}
	for _, from := range []uint64{9, newest + 1} {
		if changes, _ := f.After(from); len(changes) != 1 || changes[0].Kind != "reset" {
			t.Errorf("after %d come %d changes, and no reset", from, len(changes))
		}
	}
	for sent := uint64(10); sent < newest; {
		changes, _ := f.After(sent)
		for _, change := range changes {
			sent++
			if change.Sequence != sent {
				t.Fatalf("got change %d, want %d", change.Sequence, sent)
			}
		}
	}
	_, wake := f.After(newest)
	f.Add(features.Event{Sequence: newest + 1})
	select {
	case <-wake:
	default:
		t.Error("a change did not wake the reader")
	}
}
