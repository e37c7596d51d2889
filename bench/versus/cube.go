package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/dataset"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// mostAlikeSQL follows the columns to select. A feature's text is stored, so PostgreSQL has none to make.
const mostAlikeSQL = " cube <-> cube($1::float8[]) AS distance FROM vectors ORDER BY distance LIMIT 10"

// similarCube holds /similar against PostgreSQL's cube with a GiST index.
func (c *contest) similarCube() {
	c.need()
	c.rivalTable()
	c.postgis.exec("CREATE EXTENSION IF NOT EXISTS cube")
	c.eachVectorSet(func(s *vectorSet) {
		c.loadIntoBoth(s)
		var paths []string
		for _, row := range s.queries {
			const format = "/collections/%[1]s/similar?feature=%[1]s/%d&k=%d&values=%s&scale=%s"
			paths = append(paths, fmt.Sprintf(format, s.name, row+1, neighbours, s.values, s.scale))
		}
		vector := func(n int) []any { return []any{s.vectors[s.queries[n%len(s.queries)]]} }
		theirs := c.postgis.sessions("SELECT feature,"+mostAlikeSQL, vector, onlyByIndex)
		ours := client.Gets(c.plat.address, paths, "")
		// PostgreSQL takes too long over all the queries of the large sets.
		few := (len(paths) + 9) / 10
		inPostGIS := func() side {
			return side{connect: theirs, compare: func() { c.compareWithCube(s, paths[:few]) }}
		}
		work := "10 most alike, " + s.title
		c.measureRate(reads{work: work + ", 8 clients", paths: paths, inPostGIS: inPostGIS})
		report.TimeRow(work+", one client", inTurn(c.rounds, oneClient(theirs, few), oneClient(ours, few)), "")
		c.plat.drop(s.name)
		c.postgis.exec("DROP TABLE vectors")
	})
}

// onlyByIndex keeps the planner to the GiST index, which is what the rows name.
const onlyByIndex = "SET enable_seqscan = off"

// loadIntoBoth gives PostgreSQL each feature as Plat exports it, beside its scaled vector.
func (c *contest) loadIntoBoth(s *vectorSet) {
	if s.generate == nil {
		c.plat.load(s.name, c.file(s.name))
	} else {
		path := filepath.Join(c.scratch, s.name+".ndjson")
		dataset.WriteFile(path, func(out *bufio.Writer) {
			for _, vector := range s.vectors {
				const format = `{"type":"Feature","geometry":null,"properties":{"vector":%s}}` + "\n"
				must.Get(fmt.Fprintf(out, format, must.Get(json.Marshal(vector))))
			}
		})
		defer removeFile(path)
		c.plat.load(s.name, path)
	}
	path := filepath.Join(c.scratch, s.name+".tsv")
	dataset.WriteFile(path, func(out *bufio.Writer) {
		for line := range bytes.Lines(c.plat.export(s.name)) {
			var f struct{ ID int }
			must.Succeed(json.Unmarshal(line, &f))
			text := strings.ReplaceAll(string(bytes.TrimSpace(line)), `\`, `\\`)
			must.Get(fmt.Fprintf(out, "%s\t%s\n", text, cubeText(s.vectors[f.ID-1])))
		}
	})
	defer removeFile(path)
	must.Succeed(os.Chmod(path, 0o644)) // PostgreSQL may run as another user.
	c.postgis.exec(
		"CREATE TABLE vectors (feature text, cube cube)",
		"COPY vectors FROM "+quoted(path),
		"CREATE INDEX vectors_index ON vectors USING gist (cube)")
	c.postgis.cluster("vectors", "vectors_index")
}

func cubeText(vector []float64) []byte {
	var text []byte
	for _, value := range vector {
		text = strconv.AppendFloat(text, value, 'g', -1, 64)
		text = append(text, ',')
	}
	return text[:len(text)-1]
}

func (c *contest) compareWithCube(s *vectorSet, paths []string) {
	conn := c.postgis.connect()
	defer func() { _ = conn.Close(c.ctx) }()
	must.Get(conn.Exec(c.ctx, onlyByIndex))
	theirs := make([][]float64, len(paths))
	ours := make([][]float64, len(paths))
	for i, path := range paths {
		rows := must.Get(conn.Query(c.ctx, "SELECT"+mostAlikeSQL, s.vectors[s.queries[i]]))
		theirs[i] = must.Get(pgx.CollectRows(rows, pgx.RowTo[float64]))
		for _, f := range c.plat.gist(path).Features {
			ours[i] = append(ours[i], f.Distance)
		}
	}
	sameDistances(s, "PostgreSQL", theirs, ours)
	log.Printf("%s: %d answers agree with PostgreSQL's", s.name, len(paths))
}
