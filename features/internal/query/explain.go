package query

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/index/similar"
)

// What can drive a query.
const (
	byProperty = "property"
	byPlace    = "spatial"
	byLikeness = "similarity"
	byScan     = "none"
)

// Plan tells how the features of one selection were chosen. Its fields are those of the public Plan.
type Plan struct {
	Collection   string
	Index        string
	Properties   []string
	FeaturesRead int
	Similarity   *similar.Work
}

// Explanation gathers the plans of the queries under a context.
type Explanation struct {
	mu     sync.Mutex
	traces []*trace
}

type explanationKey struct{}

// Explain returns a context whose queries report to the explanation.
func Explain(ctx context.Context, e *Explanation) context.Context {
	return context.WithValue(ctx, explanationKey{}, e)
}

// Plans returns those of the queries so far, which must have ended.
func (e *Explanation) Plans() []Plan {
	e.mu.Lock()
	defer e.mu.Unlock()
	plans := make([]Plan, len(e.traces))
	for i, t := range e.traces {
		plans[i] = t.plan
		plans[i].FeaturesRead = int(t.read.Load())
	}
	return plans
}

// trace is a plan while it is carried out. It is nil if nobody has asked.
type trace struct {
	plan Plan
	read atomic.Int64
}

func startTrace(ctx context.Context, l *layer.Layer) *trace {
	e, asked := ctx.Value(explanationKey{}).(*Explanation)
	if !asked {
		return nil
	}
	t := &trace{plan: Plan{Collection: l.Name(), Index: byScan}}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.traces = append(e.traces, t)
	return t
}

func (t *trace) driveBy(index string) {
	if t != nil {
		t.plan.Index = index
	}
}

func (t *trace) noteWork(work similar.Work) {
	if t != nil {
		t.plan.Similarity = &work
	}
}

func (t *trace) useIndexOf(subject cql2.Subject) {
	if t != nil && !slices.Contains(t.plan.Properties, subject.Name()) {
		t.plan.Properties = append(t.plan.Properties, subject.Name())
	}
}

// countReads is safe for concurrent use.
func (t *trace) countReads(features int) {
	if t != nil {
		t.read.Add(int64(features))
	}
}
