package thin

import (
	"context"
	"sync"
	"sync/atomic"

	"plat/index"
	"plat/internal/cores"
	"plat/internal/halt"
	"plat/tiles/internal/mercator"
)

// Prepare makes a tree's albums for every zoom, on one core.
func Prepare(ctx context.Context, tree *index.Tree) {
	meter := halt.On(ctx)
	enter := func(_ index.Box, b index.Branch) bool {
		albumOf(&meter, b, mercator.MaxZoom)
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
func sketchAhead(ctx context.Context, b index.Branch, zoom int) {
	const perClaim = 4
	lacking := appendLacking(nil, b, zoom)
	workers := min(cores.Count(), len(lacking)/(2*perClaim))
	if workers < 2 {
		return
	}
	var claimed atomic.Int64
	work := func() {
		meter := halt.On(ctx)
		for !meter.Stops(0) {
			from := int(claimed.Add(perClaim)) - perClaim
			if from >= len(lacking) {
				return
			}
			for _, branch := range lacking[from:min(from+perClaim, len(lacking))] {
				albumOf(&meter, branch, zoom)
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
func appendLacking(list []index.Branch, b index.Branch, zoom int) []index.Branch {
	if shelfOf(b).reaching(zoom) != nil {
		return list
	}
	lowest := true
	for branch := range b.Branches() {
		lowest = false
		list = appendLacking(list, branch, zoom)
	}
	if lowest {
		return append(list, b)
	}
	return list
}
