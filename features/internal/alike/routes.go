package alike

import (
	"context"

	"plat/features/internal/lookup"
	"plat/index/similar"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/likeness/route"
	"plat/internal/store/page"
)

// routeKey names the derived index of a layer's lines.
type routeKey struct{ kind similar.Kind }

// routeIndex is one state of that index.
type routeIndex struct {
	table *table[*route.Line]
	// structure is nil until a search needs it.
	structure *structure[*route.Line, *route.Line]
}

func (x *routeIndex) Bytes() int64 { return x.table.bytes + x.structure.bytes() }

// routeLens leaves lines as they are.
type routeLens struct{ kind similar.Kind }

func (routeLens) object(row []*route.Line) (*route.Line, bool) { return row[0], true }
func (routeLens) objectBytes() int64                           { return 0 }
func (routeLens) itemBytes() int64                             { return entryBytes }

func (l routeLens) load(ctx context.Context, items []similar.Item[*route.Line]) (*similar.Index[*route.Line], error) {
	if l.kind == similar.Auto && areLong(items) {
		return nil, nil
	}
	return similar.LoadObjects(ctx, l.kind, route.Chord, items)
}

// longLine is the bytes of a line of some 1,000 vertices. Loading measures dozens of whole distances
// for each line, at the square of its length, where a scan gives most of its distances up early.
const longLine = 24_000

func areLong(items []similar.Item[*route.Line]) bool {
	squares := 0.0
	for _, item := range items {
		size := float64(item.Object.Bytes())
		squares += size * size
	}
	return squares > longLine*longLine*float64(len(items))
}

func appendLine(_ *halt.Meter, lines []*route.Line, item *page.Item) ([]*route.Line, error) {
	if line, ok := route.New(&item.Geometry); ok {
		lines = append(lines, line)
	}
	return lines, nil
}

func finishLines(c *chunk[*route.Line]) {
	c.bytes = chunkBytes
	for _, line := range c.cells {
		c.bytes += 8 + line.Bytes()
	}
}

// routeSearch is a search by route.
type routeSearch struct {
	*Search
	source source[*route.Line]
	kind   similar.Kind
	like   *route.Line
}

func (s *Search) routes(ctx context.Context) (Answer, error) {
	like, ok := route.New(&s.Like.Geometry)
	if !ok {
		return Answer{}, fault.Invalid("the feature asked about has %s with no line, and so no route to compare",
			describeKind(s.Like.Geometry.Kind))
	}
	err := checkGeometries(s.Layer, ByRoute, geo.KindLineString, geo.KindMultiLineString)
	if err != nil || s.K == 0 {
		return Answer{}, err
	}
	r := routeSearch{Search: s, kind: s.Layer.Head().SimilarityKind(), like: like}
	if !r.kind.TakesAnyMetric() {
		r.kind = similar.Auto
	}
	newReader := func() reader[*route.Line] { return appendLine }
	r.source = source[*route.Line]{layer: s.Layer, width: 1, newReader: newReader, finish: finishLines}
	answer, err := r.run(ctx)
	answer.convert(route.Metres, s.MaxDistance)
	return answer, err
}

func (r *routeSearch) run(ctx context.Context) (Answer, error) {
	g := gauge[*route.Line]{measure: r.measure, costly: true, within: route.ChordOf(r.MaxDistance) * widening}
	found, err := r.Indexes.Obtain(ctx, r.Layer, lookup.Order{Key: routeKey{r.kind}, Derive: r.derive, Serves: r.serves})
	if err != nil {
		return Answer{}, err
	}
	x, isHeld := found.(*routeIndex)
	if !isHeld {
		return scan(ctx, r.Search, r.source.stream(ctx), 1, g)
	}
	if r.usesStructure(r.kind) {
		if x.structure.index != nil {
			return x.structure.search(ctx, r.Search, x.table, similar.Query[*route.Line]{Like: r.like}, g)
		}
		x.structure.wear.Add(int64(r.Among.Count))
	}
	return scan(ctx, r.Search, x.table.allChunks(), 1, g)
}

func (r *routeSearch) measure(ctx context.Context, distances []float64, lines []*route.Line, limit float64) {
	for i, line := range lines {
		distances[i] = route.Chord(ctx, r.like, line, limit)
	}
}

func (r *routeSearch) serves(x lookup.Index) bool {
	return !r.usesStructure(r.kind) || !x.(*routeIndex).structure.isWorn()
}

func (r *routeSearch) derive(ctx context.Context, job lookup.Job) (lookup.Index, error) {
	older, _ := job.From.(*routeIndex)
	if older == nil {
		older = new(routeIndex)
	}
	changed := distinct(job.Changed)
	t, err := r.source.tabulate(ctx, older.table, changed, job.Limit)
	if err != nil {
		if t == nil || older.structure != nil {
			return nil, err
		}
		return &routeIndex{table: t}, err
	}
	x := &routeIndex{table: t, structure: older.structure.patched(older.table, changed)}
	if x.structure.needsFolding() {
		x.structure = x.structure.folded(ctx, t)
	}
	if !r.serves(x) {
		x.structure, err = load(ctx, t, routeLens{r.kind}, job.Limit-t.bytes)
	}
	return x, err
}
