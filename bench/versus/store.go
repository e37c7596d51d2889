package main

import (
	"time"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/report"
)

// importAreas measures the import and the disk, and leaves areas in both servers.
func (c *contest) importAreas() {
	c.need()
	c.rivalTable()
	path := c.file("areas")
	times := inTurn(c.rounds, c.timeImportOfAreas(c.rival, path), c.timeImportOfAreas(c.plat, path))
	report.TimeRow("Import `areas`", times, "")

	c.rival.tune("areas")
	c.loaded["areas"] = true
	report.SizeRow("Disk for `areas`", c.rival.diskBytes(), c.plat.diskBytes(), "")
}

// timeImportOfAreas returns a measurement of loading a file in the place of areas.
func (c *contest) timeImportOfAreas(s server, path string) func() time.Duration {
	return func() time.Duration {
		s.empty()
		if c.postgis != nil {
			c.postgis.exec("CHECKPOINT") // Or its writing would fall within the measurement.
		}
		return timed(func() { s.load("areas", path) })
	}
}

func (c *contest) restart() {
	untilAnswered := func(s server, connect client.Connector) func() time.Duration {
		return func() time.Duration {
			s.stop()
			return timed(func() {
				s.start()
				latency(connect(), 1)
			})
		}
	}
	bbox := c.bboxReads()
	theirs, _ := c.rivalSide(bbox)
	ours := client.Gets(c.plat.address, bbox.paths, "")
	times := inTurn(5, untilAnswered(c.rival, theirs.connect), untilAnswered(c.plat, ours))
	report.TimeRow("Restart to the first `bbox` answer", times, "")
}
