package overlay

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"plat/internal/geometry/shape"
)

// ErrTooIntricate means that edges cross more often than the process's memory limit has room for.
var ErrTooIntricate = errors.New("the edges cross more often than memory can hold")

const (
	// pollSteps is how many small steps pass between looks at the context.
	pollSteps = 4096
	// bytesPerCut is about what one cut costs, from its finding to the traced result.
	bytesPerCut = 256
	// pointsPerCut is how many lone points of a result cost as much.
	pointsPerCut = 2
	// claimCuts is how many cuts are claimed at a time.
	claimCuts = 1 << 14
	// mostBytes bounds the cuts of all jobs where the process has no lower limit.
	mostBytes = 4 << 30
)

// claimedBytes is what the cuts of all running jobs take. They may have half of the process's memory limit.
var claimedBytes atomic.Int64

// job is one call of the package. It gives up by a panic that finish turns into
// the call's error, because that is the only way out of a sort.
type job struct {
	ctx   context.Context
	steps int
	// claimed is the job's part of claimedBytes.
	claimed int64
	// free is how many cuts need no claim: so few that memory stays in proportion to the input.
	free int
	// kept counts the cuts of finished steps that are still in memory.
	kept int
}

func newJob(ctx context.Context, shapes ...*shape.Shape) *job {
	j := &job{ctx: ctx, free: claimCuts}
	for _, s := range shapes {
		j.free += 2 * s.Vertices()
	}
	return j
}

type gaveUp struct{ err error }

// finish must be deferred by whoever starts the job.
func (j *job) finish(err *error) {
	if j.claimed > 0 {
		claimedBytes.Add(-j.claimed)
	}
	switch cause := recover().(type) {
	case nil:
	case gaveUp:
		*err = cause.err
	default:
		panic(cause)
	}
}

// spend counts small steps, of some nanoseconds each, and polls once there are enough.
func (j *job) spend(steps int) {
	j.steps += steps
	if j.steps >= pollSteps {
		j.poll()
	}
}

// poll gives up if the context has ended.
func (j *job) poll() {
	j.steps = 0
	if err := j.ctx.Err(); err != nil {
		panic(gaveUp{err})
	}
}

// hold makes sure that there is memory for so many more cuts, or gives up.
func (j *job) hold(cuts int) {
	for int64(j.kept+cuts-j.free)*bytesPerCut > j.claimed {
		j.claimed += claimCuts * bytesPerCut
		total := claimedBytes.Add(claimCuts * bytesPerCut)
		if total > min(debug.SetMemoryLimit(-1)/2, mostBytes) {
			panic(gaveUp{ErrTooIntricate})
		}
	}
}

// keep holds memory for so many cuts until the job ends, or lowers kept again.
func (j *job) keep(cuts int) {
	j.kept += max(cuts, 0)
	j.hold(0)
}

// sortFunc is slices.SortFunc, for a list that may be so long that the job must be able to stop within it.
func sortFunc[T any](j *job, list []T, order func(a, b T) int) {
	if len(list) < pollSteps {
		j.spend(len(list))
		slices.SortFunc(list, order)
		return
	}
	slices.SortFunc(list, func(a, b T) int {
		j.spend(1)
		return order(a, b)
	})
}
