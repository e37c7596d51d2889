package main

import (
	"bytes"
	"fmt"
	"log"
	"slices"
	"strings"
	"time"

	"plat/bench/versus/internal/report"
)

// failover kills the leader again and again, and times the first write after each.
func (c *contest) failover() {
	if c.kills < 1 {
		panic("-kills must be 1 or more")
	}
	c.dismiss()
	k := c.newCluster()
	defer k.remove()
	const point = `{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[0,0]}}`
	k.awaitChange("kills", k.leader().put("/collections/kills/items", strings.NewReader(point)))

	times := make([]time.Duration, c.kills)
	for i := range times {
		victim := k.leader()
		survivor := k.follower()
		path := fmt.Sprint("/collections/kills/items/kill", i)
		times[i] = timed(func() {
			victim.kill()
			eventually(c.ctx, func() { survivor.put(path, strings.NewReader(point)) })
		})
		log.Printf("kill %d of %d: writes resume after %s", i+1, c.kills, report.Duration(times[i]))
		victim.launch()
		k.awaitReady()
		k.catchUp("kills")
	}
	if count := bytes.Count(k.sameExport("kills"), []byte("\n")); count != 1+c.kills {
		panic(fmt.Sprintf("the nodes have %d features after %d writes", count, 1+c.kills))
	}
	c.table("Three nodes", "Median", "Worst")
	work := fmt.Sprintf("Writes resume after the leader is killed, %d times", c.kills)
	plainRow(work, report.Duration(median(times)), report.Duration(slices.Max(times)))
}
