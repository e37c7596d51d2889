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
	ByProperty = "property"
	ByPlace    = "spatial"
	ByLikeness = "similarity"
	ByScan     = "none"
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
	traces []*Trace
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

// Trace is a plan while it is carried out. It is nil if nobody has asked.
type Trace struct {
	plan Plan
	read atomic.Int64
}

// StartTrace is for a query that needs no planner. It returns nil unless the context has an [Explanation].
func StartTrace(ctx context.Context, l *layer.Layer) *Trace {
	e, asked := ctx.Value(explanationKey{}).(*Explanation)
	if !asked {
		return nil
	}
	t := &Trace{plan: Plan{Collection: l.Name(), Index: ByScan}}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.traces = append(e.traces, t)
	return t
}

// DriveBy notes the kind of index that leads.
func (t *Trace) DriveBy(index string) {
	if t != nil {
		t.plan.Index = index
	}
}

func (t *Trace) noteWork(work similar.Work) {
	if t != nil {
		t.plan.Similarity = &work
	}
}

// UseIndexOf notes that a property index is used.
func (t *Trace) UseIndexOf(subject cql2.Subject) {
	if t != nil && !slices.Contains(t.plan.Properties, subject.Name()) {
		t.plan.Properties = append(t.plan.Properties, subject.Name())
	}
}

// CountReads is safe for concurrent use.
func (t *Trace) CountReads(features int) {
	if t != nil {
		t.read.Add(int64(features))
	}
}

// noteIndexes tells the trace whose indexes a selector uses, the most selective first.
func (t *Trace) noteIndexes(s selector) {
	if t == nil {
		return
	}
	switch s := s.(type) {
	case *keyed:
		t.UseIndexOf(s.subject)
	case allOf:
		for _, part := range s {
			t.noteIndexes(part)
		}
	case anyOf:
		t.noteIndexes(allOf(s))
	}
}
