package similarity

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"plat/features"
	"plat/index/similar"
	"plat/ingest"
)

// withProperties is a file with a feature for each of the JSON objects.
func withProperties(t *testing.T, objects ...string) features.Source {
	var text strings.Builder
	for _, object := range objects {
		fmt.Fprintf(&text, `{"type":"Feature","geometry":null,"properties":%s}`+"\n", object)
	}
	reader := ingest.NewReader(strings.NewReader(text.String()), ingest.Options{})
	t.Cleanup(reader.Close)
	return reader.Features()
}

func TestValuesAreScaledAsTheRouteDoes(t *testing.T) {
	numbers := []string{`{"a":1,"b":7}`, `{"a":1,"b":7}`, `{"a":3,"b":7}`, `{"a":7,"b":7}`}
	arrays := []string{`{"a":[1,7]}`, `{"a":[1,7]}`, `{"a":[3,7]}`, `{"a":[7,7]}`}
	huge := []string{`{"a":1e90}`, `{"a":1e90}`, `{"a":3e90}`, `{"a":7e90}`}
	late := []string{`{"a":1700000001}`, `{"a":1700000001}`, `{"a":1700000003}`, `{"a":1700000007}`}
	lacking := []string{`{"a":"1"}`, `{"a":null}`, `{"a":[1,null]}`, `{"a":[1,1e101]}`, `{"a":1}`, `null`}
	// The column 1, 1, 3, 7 has a variance of 6, and the ranks 1.5, 1.5, 3, 4.
	for _, c := range []struct {
		name, values string
		objects      []string
		scale        Scale
		skipped      int
		farthest     float64
	}{
		{"z, with a constant column", "a,b", numbers, "", 0, 6 / math.Sqrt(6)},
		{"rank", "a,b", numbers, Rank, 0, (4 - 1.5) / 4},
		{"none", "a,b", numbers, None, 0, 6},
		{"arrays", "a", arrays, "", 0, 6},
		{"arrays by z", "a", arrays, Z, 0, 6 / math.Sqrt(6)},
		{"values beyond a float32", "a", huge, "", 0, 6 / math.Sqrt(6)},
		{"digits beyond a float32", "a", late, None, 0, 6},
		{"lacking values", "a", slices.Concat(arrays, lacking), "", len(lacking), 6},
	} {
		w, err := Values(t.Context(), withProperties(t, c.objects...), strings.Split(c.values, ","), c.scale)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		_, found, err := w.measure(t.Context(), similar.Scan)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		farthest := 0.0
		for _, match := range slices.Concat(found...) {
			farthest = max(farthest, match.Distance)
		}
		if w.Count != 4 || w.Skipped != c.skipped || !(math.Abs(farthest-c.farthest) < 1e-6) {
			t.Errorf("%s: %d features and %d skipped, at most %v apart; want 4, %d and %v",
				c.name, w.Count, w.Skipped, farthest, c.skipped, c.farthest)
		}
	}
}

func TestBadValuesNameTheirCause(t *testing.T) {
	long := `{"a":[` + strings.Repeat("1,", mostDimensions) + `1]}`
	for _, c := range []struct {
		values, cause string
		objects       []string
	}{
		{"a", `feature 3: the arrays in "a" are of unequal length`, []string{`{"a":[1,2]}`, `{}`, `{"a":[1]}`}},
		{"a", "has 0 values", []string{`{"a":[]}`}},
		{"a,a", "named twice", []string{`{"a":1}`}},
		{"a,b", `"b" holds arrays`, []string{`{"a":1,"b":[1]}`}},
		{"a,b", `"b" is never a number`, []string{`{"a":1,"b":"x"}`, `{"a":1,"b":true}`}},
		{"a,c", `no feature has the property "c"`, []string{`{"a":1,"b":2}`}},
		{"a,b", "in every one", []string{`{"a":1}`, `{"b":2}`}},
		{"a", "4097 values", []string{long}},
		{"a", "need the scale z or rank", []string{`{"a":[1e90]}`, `{"a":[0]}`}},
	} {
		_, err := Values(t.Context(), withProperties(t, c.objects...), strings.Split(c.values, ","), "")
		if err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%.60s: got %v, want %q", c.objects, err, c.cause)
		}
	}
}

func lastError(ctx context.Context, w *Workload) (last error) {
	for _, err := range w.Results(ctx) {
		last = err
	}
	return last
}

func TestAKindThatDisagreesWithTheScanFails(t *testing.T) {
	objects := [][]float32{{0}, {1}, {3}}
	forgetful := func(
		ctx context.Context, kind similar.Kind, items []similar.Item[[]float32],
	) (*similar.Index[[]float32], error) {
		if kind == similar.VA {
			items = items[1:]
		}
		return similar.LoadVectors(ctx, kind, 1, items)
	}
	w := newWorkload(objects, func(kind similar.Kind) bool { return kind == similar.VA }, forgetful)
	if err := lastError(t.Context(), w); err == nil || !strings.HasPrefix(err.Error(), "va found") {
		t.Errorf("got %v", err)
	}
}

func TestResultsStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := lastError(ctx, newVectorWorkload([][]float32{{0}})); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
