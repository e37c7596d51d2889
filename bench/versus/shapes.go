package main

import (
	"fmt"
	"time"

	"plat/bench/versus/internal/report"
)

// similarShapes holds the query that describes and indexes every polygon against their import.
func (c *contest) similarShapes() {
	c.table("Plat alone", "Import", "The first `by=shape`", "Ratio")
	p := c.newPlat(c.platProgram)
	defer p.remove()
	path := c.file("areas")
	importAreas := func() time.Duration {
		p.empty()
		return timed(func() { p.load("areas", path) })
	}
	firstQuery := func() time.Duration {
		p.restart() // So that it has to read every page as well.
		query := fmt.Sprintf("/collections/areas/similar?by=shape&feature=areas/1&k=%d", neighbours)
		var answer []byte
		took := timed(func() { answer = p.get(query) })
		found := gistOf(answer).Features
		if len(found) != neighbours || found[0].ID != 1.0 || found[0].Distance > 1e-6 {
			panic(fmt.Sprintf("%s: the shape is not the first of %d: %v", query, neighbours, found))
		}
		return took
	}
	report.CostRow("Shapes of `areas`", inTurn(c.rounds, importAreas, firstQuery)...)
}
