// Package cores tells how many cores there are to work on, and keeps requests moving while all are busy.
//
// Go runs as many goroutines at once as there are cores, each for up to 10 ms. A request that needs
// several turns behind a dozen busy ones waits for hundreds of milliseconds. Given a thread of its own, it
// is run at once, since the system favours threads that have slept. But spare threads slow short requests,
// so there are some only while they are needed.
package cores

import (
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// spareThreads is about how many goroutines a checkpoint and one of Badger's merges keep busy.
const spareThreads = 6

var (
	mu      sync.Mutex
	allowed bool
	holders int
	// usual is the count from before the spare threads, and 0 while there are none.
	usual atomic.Int32
)

// Count returns how many goroutines can usefully compute at once.
func Count() int {
	if n := usual.Load(); n > 0 {
		return int(n)
	}
	return runtime.GOMAXPROCS(0)
}

// AllowSpareThreads lets [Crowd] change GOMAXPROCS, unless the user has set that.
// It is for a main package, since the setting is the whole process's.
func AllowSpareThreads() {
	mu.Lock()
	defer mu.Unlock()
	allowed = os.Getenv("GOMAXPROCS") == ""
}

// Crowd announces background work that may fill every core. It lasts until the given time after end is called.
func Crowd(aftermath time.Duration) (end func()) {
	mu.Lock()
	defer mu.Unlock()
	if !allowed {
		return func() {}
	}
	holders++
	if holders == 1 {
		count := runtime.GOMAXPROCS(0)
		usual.Store(int32(count))
		runtime.GOMAXPROCS(count + spareThreads)
	}
	return func() { time.AfterFunc(aftermath, disperse) }
}

func disperse() {
	mu.Lock()
	defer mu.Unlock()
	holders--
	if holders == 0 {
		runtime.SetDefaultGOMAXPROCS()
		usual.Store(0)
	}
}
