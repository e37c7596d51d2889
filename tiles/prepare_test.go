package tiles

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestSketchingWaitsForChangesToSettle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var runs atomic.Int32
		p := newPreparer(func(context.Context) { runs.Add(1) })
		defer p.stop()
		wantAfter := func(pause time.Duration, want int32) {
			t.Helper()
			time.Sleep(pause)
			synctest.Wait()
			if got := runs.Load(); got != want {
				t.Fatalf("it has run %d times, not %d", got, want)
			}
		}
		for range 3 {
			wantAfter(settlingTime-time.Millisecond, 0)
			p.wake()
		}
		wantAfter(settlingTime, 1)
		wantAfter(time.Hour, 1)
		p.wake()
		wantAfter(settlingTime, 2)
	})
}

func TestAShortLivedServiceOnlyDraws(t *testing.T) {
	f := newFixture(t, Options{ShortLived: true}, fromWKT(t, 1, "POINT (1 1)"))
	if f.preparer != nil {
		t.Error("it sketches in the background")
	}
	if drawn := f.read(at(1, 1, 0)); len(drawn) != 1 {
		t.Errorf("its tile has %d features", len(drawn))
	}
}
