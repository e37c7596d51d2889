package search

import (
	"iter"
	"sync"
	"sync/atomic"

	"plat/internal/cores"
)

// Spread does the parts of a search on every core. Each goroutine calls work once, with a collector
// of its own, and with the parts that fall to it. A panic in one is raised in the caller.
func Spread(c *Collector, count int, work func(c *Collector, parts iter.Seq[int])) {
	var taken atomic.Int64
	run := func(c *Collector) {
		work(c, func(yield func(int) bool) {
			for !c.Stops(1) {
				part := int(taken.Add(1)) - 1
				if part >= count || !yield(part) {
					return
				}
			}
		})
	}
	workers := min(cores.Count(), count)
	if workers < 2 || c.terms.OneCore {
		run(c)
		return
	}
	// The caller only waits: the goroutine that was started last is slow to move to another core.
	forks := make([]*Collector, workers)
	panics := make([]any, workers)
	var running sync.WaitGroup
	for i := range forks {
		forks[i] = c.Fork()
		running.Go(func() {
			defer func() { panics[i] = recover() }()
			run(forks[i])
		})
	}
	running.Wait()
	for i, fork := range forks {
		if panics[i] != nil {
			panic(panics[i])
		}
		c.Join(fork)
		fork.Release()
	}
}
