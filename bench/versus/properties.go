package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// sampleCount is how many values of a property the requests go through.
const sampleCount = 500

// quoted writes text as SQL and CQL2 both do.
func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func filter(cql string) string { return "filter=" + url.QueryEscape(cql) }

// lookup is a kind of query on a property, for any of its values.
type lookup struct {
	work                 string
	collection, property string
	// other is another property of the collection.
	other string
	query func(value string) string
	// where and arguments are the same in SQL.
	where     string
	arguments func(value string) []any
	limit     int
	sorted    bool
}

func itself(value string) []any { return []any{value} }

func prefixOf(name string) string {
	letters := []rune(name)
	return string(letters[:min(4, len(letters))])
}

var (
	equality = lookup{
		work: "Equality on `areas`", collection: "areas", property: "OA11CD", other: "LAD11CD",
		query: func(code string) string { return "OA11CD=" + url.QueryEscape(code) },
		where: "oa11cd = $1", arguments: itself, limit: 100,
	}
	// PostgreSQL would plan a LIKE afresh for each pattern, so it gets the range that the pattern means.
	prefix = lookup{
		work: "`LIKE` prefix on `cities`, 10 rows", collection: "cities", property: "name", other: "country",
		query: func(name string) string { return "limit=10&" + filter("name LIKE "+quoted(prefixOf(name)+"%")) },
		where: "name >= $1 AND name < $2", limit: 10,
		arguments: func(name string) []any { return []any{prefixOf(name), prefixOf(name) + string(utf8.MaxRune)} },
	}
	sortedPage = lookup{
		work: "Sorted page of `cities`, 50 rows", collection: "cities", property: "name", other: "country",
		query: func(name string) string { return "limit=50&sortby=name&" + filter("name >= "+quoted(name)) },
		where: "name >= $1", arguments: itself, limit: 50, sorted: true,
	}
)

func (l *lookup) path(value string) string {
	return "/collections/" + l.collection + "/items?" + l.query(value)
}

// sql selects one page.
func (l *lookup) sql(columns string) string {
	order := ""
	if l.sorted {
		order = " ORDER BY " + l.property
	}
	return fmt.Sprintf("SELECT %s FROM %s AS f WHERE %s%s LIMIT %d", columns, l.collection, l.where, order, l.limit)
}

// sample is a feature's value of a property, and the path that fetches the feature.
type sample struct{ value, path string }

// samples draws features at random, but for those whose value would not stand for itself in a pattern.
func (p *plat) samples(l lookup) (samples []sample) {
	lines := slices.Collect(strings.Lines(string(p.export(l.collection))))
	for _, i := range rand.New(rand.NewPCG(2, 2)).Perm(len(lines)) {
		var f struct {
			ID         json.RawMessage
			Properties map[string]any
		}
		must.Succeed(json.Unmarshal([]byte(lines[i]), &f))
		value, _ := f.Properties[l.property].(string)
		if value == "" || strings.ContainsAny(value, `%_\`) {
			continue
		}
		samples = append(samples, sample{value: value, path: featurePath(l.collection, f.ID)})
		if len(samples) == sampleCount {
			break
		}
	}
	return samples
}

// properties measures queries on a property. PostGIS has B-trees in the C collation, which is Plat's order too.
func (c *contest) properties() {
	if c.postgis != nil {
		c.postgis.exec(
			"CREATE INDEX areas_code ON areas (oa11cd)", "CREATE INDEX cities_name ON cities (name)",
			"ANALYZE areas, cities", "CHECKPOINT")
		defer c.postgis.exec("DROP INDEX areas_code, cities_name") // They would slow its writes.
	}
	names := c.plat.samples(prefix)
	for _, l := range []lookup{prefix, sortedPage} {
		r := c.lookupReads(l, names)
		c.measureRate(r)
		theirs, _ := c.rivalSide(r)
		ours := client.Gets(c.plat.address, r.paths, "")
		const requests = 200
		turns := 11
		if c.release != nil {
			turns = 1 // It scans for each request.
		}
		times := inTurn(turns, oneClient(theirs.connect, requests), oneClient(ours, requests))
		report.TimeRow(l.work+", one client", times, "")
	}

	codes := c.plat.samples(equality)
	byCode := c.lookupReads(equality, codes)
	c.measureRate(byCode)
	var byID []string
	for _, s := range codes {
		byID = append(byID, s.path)
	}
	rates := inTurn(5,
		c.throughput(client.Gets(c.plat.address, byID, "")),
		c.throughput(client.Gets(c.plat.address, byCode.paths, "")))
	report.RateRow(byCode.work+"; against Plat's fetch by id", rates, "")
}

func (c *contest) lookupReads(l lookup, samples []sample) reads {
	r := reads{work: l.work + ", 8 clients"}
	var arguments [][]any
	for _, s := range samples {
		r.paths = append(r.paths, l.path(s.value))
		arguments = append(arguments, l.arguments(s.value))
	}
	nth := func(n int) []any { return arguments[n%len(arguments)] }
	r.inPostGIS = func() side {
		return side{
			connect: c.postgis.sessions(l.sql("ST_AsGeoJSON(f.*)"), nth,
				"SET plan_cache_mode = force_generic_plan", "SET enable_seqscan = off"),
			compare: func() { c.compareLookups(l, samples) },
		}
	}
	return r
}

// compareLookups wants the same count and, of a sorted page, the same values. Any matches may fill another page.
func (c *contest) compareLookups(l lookup, samples []sample) {
	conn := c.postgis.connect()
	whole := l
	if !l.sorted {
		whole.limit = 1 << 30
	}
	for _, s := range samples {
		arguments := l.arguments(s.value)
		var count int
		must.Succeed(conn.QueryRow(c.ctx, "SELECT count(*) FROM "+l.collection+" WHERE "+l.where,
			arguments...).Scan(&count))
		rows := must.Get(conn.Query(c.ctx, whole.sql(l.property), arguments...))
		theirs := must.Get(pgx.CollectRows(rows, pgx.RowTo[string]))
		matched, ours := c.plat.values(l.path(s.value), l.property)

		same := slices.Equal(theirs, ours)
		if !l.sorted {
			stray := func(value string) bool { return !slices.Contains(theirs, value) }
			same = len(ours) == min(count, l.limit) && !slices.ContainsFunc(ours, stray)
		}
		if !same || matched != count {
			panic(fmt.Sprintf("%s: PostGIS has %d, %.500s and Plat %d, %.500s",
				l.path(s.value), count, fmt.Sprint(theirs), matched, fmt.Sprint(ours)))
		}
	}
	must.Succeed(conn.Close(c.ctx))
	log.Printf("%s: %d answers agree", l.work, len(samples))
}

// values returns an answer's numberMatched, and one property of its features.
func (p *plat) values(path, property string) (matched int, values []string) {
	var answer struct {
		NumberMatched int
		Features      []struct{ Properties map[string]any }
	}
	must.Succeed(json.Unmarshal(p.get(path), &answer))
	for _, f := range answer.Features {
		values = append(values, fmt.Sprint(f.Properties[property]))
	}
	return answer.NumberMatched, values
}

// firstQueries holds the query that builds an index against the release's scan, with the pages of both in memory.
func (c *contest) firstQueries() {
	c.dismiss()
	release := c.newPlat(c.releaseProgram)
	defer release.remove()
	ours := c.newPlat(c.platProgram)
	defer ours.remove()
	for _, name := range []string{"areas", "cities"} {
		release.load(name, c.file(name))
		ours.load(name, c.file(name))
	}
	c.releaseTable()
	for _, l := range []lookup{equality, prefix, sortedPage} {
		path := l.path(ours.samples(l)[0].value)
		readPages := "/collections/" + l.collection + "/items?" + filter(l.other+" LIKE '%~%'")
		release.get(readPages)
		first := func() time.Duration {
			ours.restart()
			ours.get(readPages)
			return latency(client.Gets(ours.address, []string{path}, "")(), 1)
		}
		times := inTurn(5, oneClient(client.Gets(release.address, []string{path}, ""), 3), first)
		sameGist(path, release.gist(path), ours.gist(path))
		report.TimeRow(l.work+": the first, against a scan", times)
	}
}
