package features

import (
	"context"

	"plat/features/internal/query"
	"plat/index/similar"
)

// Plan tells how the features of one selection were chosen. It may differ between runs of a query; the answer does not.
type Plan struct {
	Collection string
	// Index is what drove the selection: "property", "spatial", "similarity", or "none" for a scan.
	Index string
	// Properties lists those whose indexes were used, such as "name" or "CASEI(name)".
	Properties []string
	// FeaturesRead counts those read to choose and order the answer. Those that are only returned do not count.
	FeaturesRead int
	// Similarity is the work of a similarity search, and nil for any other.
	Similarity *similar.Work
}

// Explanation records how queries choose their features.
type Explanation struct {
	plans query.Explanation
}

// Explain returns a context whose queries are recorded in the explanation.
func Explain(ctx context.Context) (context.Context, *Explanation) {
	e := new(Explanation)
	return query.Explain(ctx, &e.plans), e
}

// Plans has one for each selection so far: of a query, a nearest or similarity search, a dissolve or
// statistics; or for a join the left side's and then the right's. Call it once they have ended.
func (e *Explanation) Plans() []Plan {
	var plans []Plan
	for _, p := range e.plans.Plans() {
		plans = append(plans, Plan(p))
	}
	return plans
}
