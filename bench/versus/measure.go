package main

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
)

const clients = 8

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }

func timed(work func()) time.Duration {
	started := time.Now()
	work()
	return time.Since(started)
}

// inTurn takes the measurements in turn, so that a drifting machine affects all alike, and returns their medians.
func inTurn[T cmp.Ordered](times int, measure ...func() T) (medians []T) {
	values := make([][]T, len(measure))
	for range times {
		for i := range measure {
			values[i] = append(values[i], measure[i]())
		}
	}
	for i := range values {
		medians = append(medians, median(values[i]))
	}
	return medians
}

// throughput returns a measurement of requests a second, from all the clients at once.
func (c *contest) throughput(connect client.Connector) func() float64 {
	var next atomic.Int64
	return func() float64 {
		sessions := make([]client.Session, clients)
		for i := range sessions {
			sessions[i] = connect()
			defer sessions[i].Close()
			must.Succeed(sessions[i].Do(int(next.Add(1)))) // Loads PostGIS and prepares the statement.
		}
		var running errgroup.Group
		first := next.Load()
		started := time.Now()
		for _, s := range sessions {
			running.Go(func() error {
				for time.Since(started) < c.burst {
					if err := s.Do(int(next.Add(1))); err != nil {
						return err
					}
				}
				return c.ctx.Err()
			})
		}
		must.Succeed(running.Wait())
		return float64(next.Load()-first) / time.Since(started).Seconds()
	}
}

// latency returns the median time of requests 0 to n-1, from one client.
func latency(s client.Session, n int) time.Duration {
	defer s.Close()
	times := make([]time.Duration, n)
	for i := range times {
		times[i] = timed(func() { must.Succeed(s.Do(i)) })
	}
	return median(times)
}

// oneClient returns a measurement of the median time of n requests.
func oneClient(connect client.Connector, n int) func() time.Duration {
	return func() time.Duration { return latency(connect(), n) }
}
