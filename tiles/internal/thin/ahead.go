package thin

import (
	"context"
	"sync"
	"sync/atomic"

	"plat/index"
	"plat/internal/bridge"
	"plat/internal/cores"
	"plat/internal/halt"
	"plat/tiles/internal/mercator"
)

// Prepare makes a tree's albums for every zoom, on one core. priorities may be nil.
func Prepare(ctx context.Context, tree *index.Tree, priorities bridge.Priorities) {
	meter := halt.On(ctx)
	r := ranker{priorities: priorities}
	enter := func(_ index.Box, b index.Branch) bool {
		albumOf(&meter, &r, b, mercator.MaxZoom)
		return false
	}
	bounds, _ := tree.Bounds()
	for range tree.Survey(bounds, enter) {
		if meter.Stops(1) { // This entry is below no branch.
			return
		}
	}
}

// sketchAhead makes on every core the lowest albums that a branch lacks, if they are many.
// They are nearly all the work of its own.
func sketchAhead(ctx context.Context, priorities bridge.Priorities, b index.Branch, zoom int) {
	const perClaim = 4
	lacking := appendLacking(nil, b, zoom, epochOf(priorities))
	workers := min(cores.Count(), len(lacking)/(2*perClaim))
	if workers < 2 {
		return
	}
	var claimed atomic.Int64
	work := func() {
		meter := halt.On(ctx)
		r := ranker{priorities: priorities}
		for !meter.Stops(0) && r.err == nil {
			from := int(claimed.Add(perClaim)) - perClaim
			if from >= len(lacking) {
				return
			}
			for _, branch := range lacking[from:min(from+perClaim, len(lacking))] {
				albumOf(&meter, &r, branch, zoom)
			}
		}
	}
	var helpers sync.WaitGroup
	for range workers - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// appendLacking appends the branches at or below b that hold leaves and have no album for the zoom.
func appendLacking(list []index.Branch, b index.Branch, zoom int, epoch uint64) []index.Branch {
	if shelfOf(b).reaching(zoom, epoch) != nil {
		return list
	}
	lowest := true
	for branch := range b.Branches() {
		lowest = false
		list = appendLacking(list, branch, zoom, epoch)
	}
	if lowest {
		return append(list, b)
	}
	return list
}
