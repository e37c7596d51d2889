package main

import (
	"bytes"
	"log"
	"os"
	"reflect"
	"time"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// cluster measures three nodes against a lone server, and against PostgreSQL with a standby.
func (c *contest) cluster() {
	c.dismiss() // Earlier groups have changed areas.
	defer c.dismiss()
	c.idleCosts()
	c.need("areas")

	k := new(cluster)
	defer func() { k.remove() }()
	importAnew := func() time.Duration {
		k.remove()
		k = c.newCluster()
		return k.timeImport(c.file("areas"))
	}
	importAlone := func() time.Duration {
		k.remove() // What it still has to do would fall within the measurement.
		return c.timeImportOfAreas(c.plat, c.file("areas"))()
	}
	times := inTurn(c.rounds, importAlone, importAnew)
	c.table("Time, where less is better", "A lone server", "Three nodes", "Ratio")
	report.CostRow("Import `areas`, until all serve it", times...)

	if !bytes.Equal(k.sameExport("areas"), c.plat.export("areas")) {
		panic("the cluster and the lone server differ after an import")
	}
	c.nodeReads(k.follower())
	c.replicatedWrites(k)
	c.writeCosts(k)
}

func (k *cluster) timeImport(path string) time.Duration {
	file := must.Get(os.Open(path))
	defer func() { _ = file.Close() }()
	follower := k.follower()
	return timed(func() { k.awaitChange("areas", follower.put("/collections/areas/items", file)) })
}

func (c *contest) nodeReads(n *node) {
	c.table("Work", "A lone server", "One node of three", "Ratio")
	bbox := c.bboxReads()
	for _, path := range bbox.paths {
		if !reflect.DeepEqual(c.plat.gist(path), n.gist(path)) {
			panic(path + ": the node and the lone server differ")
		}
	}
	rate := func(p *plat, paths []string, cache string) func() float64 {
		return c.throughput(client.Gets(p.address, paths, cache))
	}
	report.RateRow(bbox.work, inTurn(5, rate(c.plat, bbox.paths, ""), rate(n.plat, bbox.paths, "")))

	_, paths := c.tilesAt(12)
	drawAll := func(p *plat) func() time.Duration {
		return func() time.Duration {
			p.evictTiles()
			return latency(client.Gets(p.address, paths, "miss")(), len(paths))
		}
	}
	report.TimeRow("Uncached tile, zoom 12", inTurn(5, drawAll(c.plat), drawAll(n.plat)))

	if !reflect.DeepEqual(c.plat.cacheTiles(paths), n.cacheTiles(paths)) {
		panic("the node and the lone server differ in a tile")
	}
	report.RateRow("Cached tiles, zoom 12, 8 clients",
		inTurn(5, rate(c.plat, paths, "hit"), rate(n.plat, paths, "hit")))
	log.Printf("cluster: %d windows and %d tiles agree with a lone server's", len(bbox.paths), len(paths))
}

func (c *contest) replicatedWrites(k *cluster) {
	e := c.replaceEdits(c.prepareEdits())
	standby := c.postgis.newStandby()
	defer standby.remove()
	c.postgis.waitForStandby()

	onLeader := func() client.Session { return client.Sessions(k.leader().address, e.request, "")() }
	rates := inTurn(c.rounds,
		c.sustained(c.postgis.sessions(e.statement, e.arguments), false),
		c.sustained(spread(e.request, k.nodes...), false), // The pause after the next turn serves for both.
		c.sustained(onLeader, true))
	c.postgis.checkStandby()
	c.postgis.stop() // Or its cleaning up would fall within the next rows.
	edited := bytes.Count(k.sameExport("areas"), []byte(`"edit":`))
	if edited == 0 {
		panic("the nodes have none of the writes")
	}
	log.Printf("cluster: the nodes' exports are the same, with %d features replaced", edited)

	c.table("Work", "PostGIS and a synchronous standby", "Three nodes", "Ratio")
	report.RateRow(e.work+", on all nodes", rates)
	report.RateRow(e.work+", on the leader", []float64{rates[0], rates[2]})
}
