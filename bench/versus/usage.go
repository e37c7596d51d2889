package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"plat/bench/versus/internal/must"
)

// cpuTime is what all of the server's threads have used. /proc counts in ticks, which are too long for an idle one.
func (p *plat) cpuTime() time.Duration {
	const schedulerClock = 2
	clock := ^int32(p.process.Process.Pid)<<3 | schedulerClock // As clock_getcpuclockid(3) gives on Linux.
	var used unix.Timespec
	must.Succeed(unix.ClockGettime(clock, &used))
	return time.Duration(used.Nano())
}

// cpuDuring returns the CPU time that each server uses during the work.
func cpuDuring(servers []*plat, work func()) []time.Duration {
	spent := make([]time.Duration, len(servers))
	for i, p := range servers {
		spent[i] = -p.cpuTime()
	}
	work()
	for i, p := range servers {
		spent[i] += p.cpuTime()
	}
	return spent
}

// sockets returns the line that ss has for each of the server's TCP sockets in a state.
func (p *plat) sockets(state string) (lines []string) {
	ss := exec.CommandContext(p.ctx, "ss", "--tcp", "--numeric", "--processes", "--info", "--oneline", "state", state)
	owner := fmt.Sprintf(",pid=%d,", p.process.Process.Pid)
	for line := range strings.Lines(string(must.Get(ss.Output()))) {
		if strings.Contains(line, owner) {
			lines = append(lines, line)
		}
	}
	return lines
}

// bytesTo returns what a node has received on its open connections to the others, without TCP's headers.
func (k *cluster) bytesTo(n *node) (total int64) {
	for _, line := range n.sockets("established") {
		fields := strings.Fields(line)
		isEnd := func(other *node) bool { return slices.Contains(fields, other.name) }
		_, rest, found := strings.Cut(line, "bytes_received:")
		if found && slices.ContainsFunc(k.nodes, isEnd) {
			var received int64
			must.Get(fmt.Sscan(rest, &received))
			total += received
		}
	}
	return total
}
