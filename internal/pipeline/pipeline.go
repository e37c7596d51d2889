// Package pipeline spreads a stream's work over every core and keeps its order.
package pipeline

import (
	"fmt"
	"iter"
	"runtime/debug"
	"sync"

	"plat/internal/cores"
)

// jobsPerWorker is how far Map reads ahead.
const jobsPerWorker = 4

// Map yields work(item) for each item, in order. It reads only a few items
// ahead, so memory stays bounded however slow the consumer is.
//
// The first error, from items or from work, is yielded last. When the loop ends,
// every goroutine has finished; a panic in one is raised in the consumer.
func Map[In, Out any](items iter.Seq2[In, error], work func(In) (Out, error)) iter.Seq2[Out, error] {
	return func(yield func(Out, error) bool) {
		workers := cores.Count()
		// Each job goes to both: ordered for the consumer, and waiting for the workers.
		ordered := make(chan *job[In, Out], jobsPerWorker*workers)
		waiting := make(chan *job[In, Out], jobsPerWorker*workers)
		stop := make(chan struct{})
		var running sync.WaitGroup
		defer running.Wait()
		defer close(stop)

		running.Go(func() { feed(items, ordered, waiting, stop) })
		for range workers {
			running.Go(func() { serve(waiting, work, stop) })
		}
		for j := range ordered {
			<-j.done
			if j.panicked != "" {
				panic(j.panicked)
			}
			if !yield(j.out, j.err) || j.err != nil {
				return
			}
		}
	}
}

type job[In, Out any] struct {
	in       In
	out      Out
	err      error
	panicked string
	done     chan struct{}
}

func (j *job[In, Out]) run(step func()) {
	defer close(j.done)
	defer func() {
		if cause := recover(); cause != nil {
			j.panicked = fmt.Sprintf("%v\n%s", cause, debug.Stack())
		}
	}()
	step()
}

// serve does the waiting jobs. Once stopped it only drains them, so that feed never blocks.
func serve[In, Out any](waiting <-chan *job[In, Out], work func(In) (Out, error), stop <-chan struct{}) {
	for j := range waiting {
		select {
		case <-stop:
		default:
			j.run(func() { j.out, j.err = work(j.in) })
		}
	}
}

// feed makes a job of each item. If reading fails or panics, a last job carries that.
func feed[In, Out any](items iter.Seq2[In, error], ordered, waiting chan<- *job[In, Out], stop <-chan struct{}) {
	defer close(ordered)
	defer close(waiting)
	queue := func(j *job[In, Out]) bool {
		select {
		case ordered <- j:
			return true
		case <-stop:
			return false
		}
	}
	last := &job[In, Out]{done: make(chan struct{})}
	last.run(func() {
		for item, err := range items {
			if err != nil {
				last.err = err
				return
			}
			j := &job[In, Out]{in: item, done: make(chan struct{})}
			if !queue(j) {
				return
			}
			waiting <- j
		}
	})
	if last.err != nil || last.panicked != "" {
		queue(last)
	}
}

// Items makes a stream of a sequence that cannot fail.
func Items[T any](sequence iter.Seq[T]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		sequence(func(item T) bool { return yield(item, nil) })
	}
}

// Flatten is the reverse of Batches.
func Flatten[T any](batches iter.Seq2[[]T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for batch, err := range batches {
			if err != nil {
				var none T
				yield(none, err)
				return
			}
			for _, item := range batch {
				if !yield(item, nil) {
					return
				}
			}
		}
	}
}

// Batches groups a stream into slices of up to size items.
func Batches[T any](items iter.Seq2[T, error], size int) iter.Seq2[[]T, error] {
	return func(yield func([]T, error) bool) {
		var batch []T
		for item, err := range items {
			if err != nil {
				yield(nil, err)
				return
			}
			if batch == nil {
				batch = make([]T, 0, size)
			}
			batch = append(batch, item)
			if len(batch) == size {
				if !yield(batch, nil) {
					return
				}
				batch = nil
			}
		}
		if batch != nil {
			yield(batch, nil)
		}
	}
}
