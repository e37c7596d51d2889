package tiles

import (
	"runtime"
	"sync/atomic"
)

// standby is a helper that is called before there is anything to draw, because
// waking a core takes as long as choosing the features of a small tile.
type standby struct {
	job atomic.Pointer[drawing]
}

// nothing is the job of a standby that has given up or been sent away.
var nothing = new(drawing)

func callStandby() *standby {
	const patience = 1000 // About a tenth of a millisecond.
	s := new(standby)
	go func() {
		for spins := 0; spins < patience && s.job.Load() == nil; spins++ {
			runtime.Gosched()
		}
		s.give(nothing)
		s.job.Load().help()
	}()
	// The scheduler keeps the newest goroutine from other cores for a while.
	go func() {}()
	return s
}

// give reports whether the standby was still waiting for a job.
func (s *standby) give(d *drawing) bool { return s != nil && s.job.CompareAndSwap(nil, d) }

func (d *drawing) help() {
	if d == nothing {
		return
	}
	for d.drawNext() {
		// Each call has drawn a run.
	}
}
