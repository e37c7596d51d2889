package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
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

// session is one client's connection. do makes the nth request and reads all of the answer.
type session struct {
	do    func(n int) error
	close func()
}

// connector opens a session.
type connector func() session

// throughput returns a measurement of requests a second, from all the clients at once.
func (c *contest) throughput(connect connector) func() float64 {
	var next atomic.Int64
	return func() float64 {
		sessions := make([]session, clients)
		for i := range sessions {
			sessions[i] = connect()
			defer sessions[i].close()
			check(sessions[i].do(int(next.Add(1)))) // Loads PostGIS and prepares the statement.
		}
		var running errgroup.Group
		first := next.Load()
		started := time.Now()
		for _, s := range sessions {
			running.Go(func() error {
				for time.Since(started) < c.burst {
					if err := s.do(int(next.Add(1))); err != nil {
						return err
					}
				}
				return c.ctx.Err()
			})
		}
		check(running.Wait())
		return float64(next.Load()-first) / time.Since(started).Seconds()
	}
}

// latency returns the median time of requests 0 to n-1, from one client.
func latency(s session, n int) time.Duration {
	defer s.close()
	times := make([]time.Duration, n)
	for i := range times {
		times[i] = timed(func() { check(s.do(i)) })
	}
	return median(times)
}

// oneClient returns a measurement of the median time of n requests.
func oneClient(connect connector, n int) func() time.Duration {
	return func() time.Duration { return latency(connect(), n) }
}

func duration(d time.Duration) string {
	if d >= time.Second {
		return fmt.Sprintf("%.3g s", d.Seconds())
	}
	return fmt.Sprintf("%.3g ms", d.Seconds()*1000)
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }

// row prints a line of a table. more fills the columns after the ratio.
func row(work, theirs, ours string, ratio float64, more ...string) {
	cells := append([]string{work, theirs, ours, fmt.Sprintf("%.3g×", ratio)}, more...)
	if ratio >= 999 {
		cells[3] = fmt.Sprintf("%.0f×", ratio)
	}
	fmt.Printf("| %s |\n", strings.Join(cells, " | "))
}

// The ratio of timeRow, rateRow and sizeRow is above 1 if the second figure is the better.

func timeRow(work string, times []time.Duration, more ...string) {
	row(work, duration(times[0]), duration(times[1]), float64(times[0])/float64(times[1]), more...)
}

func rateRow(work string, rates []float64, more ...string) {
	row(work, fmt.Sprintf("%.0f/s", rates[0]), fmt.Sprintf("%.0f/s", rates[1]), rates[1]/rates[0], more...)
}

func sizeRow(work string, theirs, ours int64, more ...string) {
	row(work, megabytes(theirs), megabytes(ours), float64(theirs)/float64(ours), more...)
}

// costRow prints how many times as long the second takes as the first.
func costRow(work string, times ...time.Duration) {
	row(work, duration(times[0]), duration(times[1]), float64(times[1])/float64(times[0]))
}

func sizeCostRow(work string, first, second int64) {
	row(work, megabytes(first), megabytes(second), float64(second)/float64(first))
}
