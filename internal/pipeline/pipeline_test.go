package pipeline

import (
	"errors"
	"runtime"
	"strings"
	"testing"
)

func naturals(yield func(int, error) bool) {
	for n := 0; yield(n, nil); n++ {
		runtime.Gosched()
	}
}

func TestMapKeepsOrderAndStopsAtTheFirstError(t *testing.T) {
	failure := errors.New("failed")
	squareBelow500 := func(n int) (int, error) {
		if n >= 500 {
			return 0, failure
		}
		return n * n, nil
	}
	next := 0
	var last error
	for square, err := range Map(naturals, squareBelow500) {
		last = err
		if err == nil && square != next*next {
			t.Fatalf("result %d is %d", next, square)
		}
		next++
	}
	if next != 501 || !errors.Is(last, failure) {
		t.Errorf("ended after %d results with %v", next, last)
	}
}

func TestMapRaisesAWorkersPanic(t *testing.T) {
	defer func() {
		if cause, _ := recover().(string); !strings.HasPrefix(cause, "boom") {
			t.Errorf("recovered %q", cause)
		}
	}()
	for n, err := range Map(naturals, func(int) (int, error) { panic("boom") }) {
		t.Error("got a result:", n, err)
	}
}
