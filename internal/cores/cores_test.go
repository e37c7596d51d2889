package cores

import (
	"runtime"
	"testing"
	"time"
)

func TestSpareThreadsLastWhileAnyCrowdDoes(t *testing.T) {
	t.Setenv("GOMAXPROCS", "")
	runtime.SetDefaultGOMAXPROCS()
	before := runtime.GOMAXPROCS(0)
	expect := func(when string, threads int) {
		t.Helper()
		if got := runtime.GOMAXPROCS(0); got != threads || Count() != before {
			t.Fatalf("%s: %d threads and %d cores, want %d and %d", when, got, Count(), threads, before)
		}
	}
	Crowd(time.Hour)()
	expect("not allowed", before)

	AllowSpareThreads()
	Crowd(time.Hour)
	Crowd(time.Hour)
	expect("two crowds", before+spareThreads)
	disperse()
	expect("one left", before+spareThreads)
	disperse()
	expect("none left", before)
}
