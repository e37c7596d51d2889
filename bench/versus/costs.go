package main

import (
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/report"
)

// idleCosts measures what being a node costs, with no data and no requests.
func (c *contest) idleCosts() {
	lone := c.newPlat(c.platProgram)
	defer lone.remove()
	k := c.newCluster()
	defer k.remove()
	reader := c.addReader(k)
	servers := []*plat{lone, k.leader().plat, k.follower().plat, reader.plat}

	time.Sleep(c.burst) // The start is not to count.
	span := 5 * c.burst
	spent := cpuDuring(servers, func() { time.Sleep(span) })
	var cpu, memory, ports []string
	for i, p := range servers {
		cpu = append(cpu, fmt.Sprintf("%.2g ms", 1000*spent[i].Seconds()/span.Seconds()))
		memory = append(memory, report.Megabytes(p.anonymousMemory()))
		ports = append(ports, fmt.Sprint(len(p.sockets("listening"))))
	}
	c.table("Idle and empty", "A lone server", "Leader", "Follower", "Reader")
	plainRow("CPU time a second", cpu...)
	plainRow("Memory", memory...)
	plainRow("Ports that it listens on", ports...)
	if ports[0] != "1" {
		panic("a lone server must listen on one port only")
	}
}

// writeCosts measures what a replace costs each kind of node, without a reader and then with one.
func (c *contest) writeCosts(k *cluster) {
	request := c.replaces(editNumber)
	var writes int64
	spent := cpuDuring([]*plat{c.plat}, func() { writes = c.countWrites(client.Sessions(c.plat.address, request, "")) })
	alone := spent[0] / time.Duration(writes)
	c.table("CPU time a write; a lone server's is "+microseconds(alone), "Leader", "Follower", "Reader",
		"Sent to the reader")

	measure := func(work string, reader *node, takers ...*node) {
		leader := k.leader()
		servers := []*plat{leader.plat, k.follower().plat}
		var received int64
		if reader != nil {
			servers = append(servers, reader.plat)
			received = k.bytesTo(reader)
		}
		spent := cpuDuring(servers, func() {
			writes = c.countWrites(spread(request, takers...))
			k.catchUp("areas")
		})
		if k.leader() != leader {
			panic("the leader changed during the writes")
		}
		cells := make([]string, 4)
		for i, total := range spent {
			each := total / time.Duration(writes)
			cells[i] = fmt.Sprintf("%s, %.2f×", microseconds(each), float64(each)/float64(alone))
		}
		if reader != nil {
			cells[3] = fmt.Sprint((k.bytesTo(reader)-received)/writes, " bytes")
		}
		plainRow(work, cells...)
	}
	measure("Clients on the leader; no reader", nil, k.leader())
	measure("Clients on all keepers; no reader", nil, k.nodes...)
	reader := c.addReader(k)
	k.sameExport("areas")
	measure("Clients on the leader", reader, k.leader())
	measure("Clients on all keepers", reader, k.nodes[:keeperCount]...)
	measure("Clients on the reader", reader, reader)
	k.sameExport("areas")
}

// countWrites returns how many writes the clients make in one turn.
func (c *contest) countWrites(connect client.Connector) int64 {
	var count atomic.Int64
	counting := func() client.Session {
		s := connect()
		return client.Session{Close: s.Close, Do: func(n int) error {
			count.Add(1)
			return s.Do(n)
		}}
	}
	c.sustained(counting, false)()
	return count.Load()
}

// plainRow prints a line of a table that has no column for a ratio.
func plainRow(work string, cells ...string) {
	fmt.Printf("| %s | %s |\n", work, strings.Join(cells, " | "))
}
