package main

import "time"

// importAreas measures the import and the disk, and leaves areas in both servers.
func (c *contest) importAreas() {
	c.need()
	c.rivalTable()
	path := c.file("areas")
	importInto := func(s server) func() time.Duration {
		return func() time.Duration {
			s.empty()
			if c.postgis != nil {
				c.postgis.exec("CHECKPOINT") // Or its writing would fall within the measurement.
			}
			return timed(func() { s.load("areas", path) })
		}
	}
	timeRow("Import `areas`", inTurn(c.rounds, importInto(c.rival), importInto(c.plat)), "")

	c.rival.tune("areas")
	c.loaded["areas"] = true
	sizeRow("Disk for `areas`", c.rival.diskBytes(), c.plat.diskBytes(), "")
}

func (c *contest) restart() {
	untilAnswered := func(s server, connect connector) func() time.Duration {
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
	ours := getSessions(c.plat.address, bbox.paths, "")
	times := inTurn(5, untilAnswered(c.rival, theirs.connect), untilAnswered(c.plat, ours))
	timeRow("Restart to the first `bbox` answer", times, "")
}
