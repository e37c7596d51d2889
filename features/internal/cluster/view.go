package cluster

import (
	"sync"
	"time"

	"plat/features/internal/cluster/ledger"
)

// view is what a node knows of itself, the others and the log.
type view struct {
	name string

	mu      sync.Mutex
	cluster string
	// problem is why the node is not applying the log, or empty.
	problem  string
	applying bool
	// goal is where the log ended when a majority was first heard of. The node has caught up once it has got there.
	goal     uint64
	caughtUp bool
	// copyProblem is why the node's own copy of the log does not count, or empty.
	copyProblem string
	info        ledger.Info
	infoAt      time.Time
	others      map[string]heard
}

type heard struct {
	status greeting
	at     time.Time
}

func (v *view) with(do func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	do()
}

func (v *view) setProblem(problem string) { v.with(func() { v.problem = problem }) }
func (v *view) setApplying(applying bool) { v.with(func() { v.applying = applying }) }

func (v *view) join(cluster string) {
	v.with(func() {
		v.cluster = cluster
		v.problem = ""
	})
}

func (v *view) reach(index uint64) {
	v.with(func() { v.caughtUp = v.caughtUp || (v.goal > 0 && index >= v.goal) })
}

// fallBehind has the node catch up anew.
func (v *view) fallBehind() {
	v.with(func() {
		v.caughtUp = false
		v.goal = 0
	})
}

func (v *view) stall() string {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.problem
}

func (v *view) isApplying() bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.applying && v.problem == ""
}

func (v *view) logInfo() ledger.Info {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.info
}

func (v *view) heardLately() (all []greeting) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, other := range v.others {
		if time.Since(other.at) < silentAfter {
			all = append(all, other.status)
		}
	}
	return all
}
