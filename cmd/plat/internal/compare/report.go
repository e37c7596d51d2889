package compare

import (
	"context"
	"fmt"
	"math"

	"plat/index"
)

// Report is all that is measured on one set of boxes.
type Report struct {
	Boxes          int            `json:"boxes"`
	Results        []Result       `json:"results"`
	Orders         []Order        `json:"orders"`
	Recommendation Recommendation `json:"recommendation"`
}

// Recommendation is the kind to use, and how the quickest other than the default compares with that.
type Recommendation struct {
	Kind  index.Kind `json:"kind"`
	Rival index.Kind `json:"rival"`
	// These are the rival's over the default's. QueryTime is the geometric mean for points, windows, nearest and join.
	QueryTime float64 `json:"queryTime"`
	BuildTime float64 `json:"buildTime"`
	Memory    float64 `json:"memory"`
}

// worthwhile is the share of the default's query time that pays for a slower start, and is more than noise.
const worthwhile = 0.75

// Report builds every kind by insertion and in bulk. It fails if their answers differ.
func (w *Workload) Report(ctx context.Context, splitPolicies bool) (*Report, error) {
	report := &Report{Boxes: len(w.entries), Orders: w.orders()}
	for _, bulk := range []bool{false, true} {
		for _, options := range contenders(splitPolicies && !bulk) {
			r, err := w.run(ctx, options, bulk)
			if err != nil {
				return nil, err
			}
			report.Results = append(report.Results, r)
			if want := report.Results[0].found; r.found != want {
				return nil, fmt.Errorf("%s found %d results and the others %d; please report this", r.Kind, r.found, want)
			}
		}
	}
	report.Recommendation = recommend(report.Results)
	return report, nil
}

// asServed reports whether the tree was built as the server would build it.
func (r *Result) asServed() bool { return r.Siblings == 0 && r.Packed == r.Kind.HasOwnPacking() }

func (r *Result) queryTime() float64 {
	product := 1.0
	for _, cost := range []Cost{r.Point, r.Window, r.Nearest, r.Join} {
		product *= max(cost.Microseconds, 1e-3) // A coarse clock can read 0.
	}
	return math.Pow(product, 1.0/4)
}

func recommend(results []Result) Recommendation {
	var usual, rival Result
	for _, r := range results {
		switch {
		case !r.asServed():
		case r.Kind == index.Hilbert:
			usual = r
		case rival.Kind == "" || r.queryTime() < rival.queryTime():
			rival = r
		}
	}
	advice := Recommendation{
		Kind:      usual.Kind,
		Rival:     rival.Kind,
		QueryTime: rival.queryTime() / usual.queryTime(),
		BuildTime: rival.BuildMilliseconds / max(usual.BuildMilliseconds, 1e-6),
		Memory:    float64(rival.Bytes) / float64(usual.Bytes),
	}
	if advice.QueryTime <= worthwhile {
		advice.Kind = rival.Kind
	}
	return advice
}
