package alike

import (
	"context"
	"errors"
	"slices"
	"strings"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/index/similar"
)

// vectorKey names the derived index of a layer's vectors. Weights are no part of it.
type vectorKey struct {
	kind similar.Kind
	// values is the properties' names, and empty for shapes.
	values                 string
	width                  int
	isArray, fixed, cosine bool
	scale                  string
}

// vectorIndex is one state of that index.
type vectorIndex struct {
	values *table[float64]
	// moments are those of the values.
	moments moments
	// compared is the values, or their ranks on the ladder.
	compared *table[float64]
	ladder   ladder
	// structure is nil until a search needs it.
	structure *structure[float64, []float32]
}

// rankedTables is how many times more memory a table takes with its ranks and its ladder.
const rankedTables = 3

func (x *vectorIndex) tableBytes() int64 {
	if x.ladder != nil {
		return rankedTables * x.values.bytes
	}
	return x.values.bytes
}

func (x *vectorIndex) Bytes() int64 { return x.tableBytes() + x.structure.bytes() }

// vectorSearch is a search by values or by shape.
type vectorSearch struct {
	*Search
	key     vectorKey
	source  source[float64]
	like    []float64
	weights []float64
}

func (s *Search) vectors(ctx context.Context) (Answer, error) {
	subject, err := s.subject(ctx)
	if err != nil {
		return Answer{}, err
	}
	width := len(subject.vector)
	v := vectorSearch{Search: s, like: subject.vector}
	v.weights, err = s.weights(width)
	if err != nil || s.K == 0 {
		return Answer{}, err
	}
	v.key = vectorKey{
		kind:    s.Layer.Head().SimilarityKind(),
		values:  strings.Join(s.Values, "\xff"), // That is in no name, since they are UTF-8.
		width:   width,
		isArray: subject.isArray,
		fixed:   s.Fixed,
		cosine:  s.Cosine,
		scale:   s.scale(subject.isArray),
	}
	finish := func(c *chunk[float64]) { finishVectors(c, width) }
	v.source = source[float64]{layer: s.Layer, width: width, newReader: subject.newReader, finish: finish}
	answer, err := v.run(ctx)
	if s.Cosine {
		answer.convert(cosineDistance, s.MaxDistance)
	}
	return answer, err
}

func (v *vectorSearch) scaling(m *moments) scaling {
	return scalingOf(v.key.scale, v.Cosine, slices.Clone(v.weights), m)
}

func (v *vectorSearch) run(ctx context.Context) (Answer, error) {
	if v.Layer.Len() == 0 {
		return Answer{Kind: similar.Scan}, nil
	}
	found, err := v.Indexes.Obtain(ctx, v.Layer, lookup.Order{Key: v.key, Derive: v.derive, Serves: v.serves})
	if err != nil {
		return Answer{}, err
	}
	x, isHeld := found.(*vectorIndex)
	if !isHeld {
		return v.runWithoutIndex(ctx)
	}
	like := v.like
	if x.ladder != nil {
		like = firstRanks(len(like))
		x.ladder.climb(like, v.like)
	}
	present := v.scaling(&x.moments)
	g, err := present.gauge(like, v.MaxDistance)
	if err != nil {
		return Answer{}, err
	}
	if v.usesStructure(v.key.kind) {
		if b, holds := x.bound(&present, like); holds {
			return v.searchStructure(ctx, x, b, g)
		}
		x.structure.wear.Add(int64(v.Among.Count))
	}
	return scan(ctx, v.Search, x.compared.allChunks(), v.key.width, g)
}

func (x *vectorIndex) bound(present *scaling, like []float64) (bound, bool) {
	if x.structure.index == nil {
		return bound{}, false
	}
	drift := 0.0
	if x.ladder != nil {
		drift = float64(len(x.structure.patches)) // Each changed row adds from 0 to 1 to any other's rank.
	}
	return x.structure.lens.(*frame).bound(present, like, drift)
}

func (v *vectorSearch) searchStructure(ctx context.Context, x *vectorIndex, b bound, g gauge[float64]) (Answer, error) {
	b.Distance = func(slot uint32) float64 { return g.one(ctx, x.compared.row(layer.Slot(slot))) }
	query := similar.Query[[]float32]{Like: b.like, Refine: &b.Refinement}
	answer, err := x.structure.search(ctx, v.Search, x.compared, query, g)
	if b.slackened {
		x.structure.wear.Add(int64(answer.DistancesComputed))
	}
	return answer, err
}

// runWithoutIndex reads the layer once for its scales, if they depend on it, and again to measure.
func (v *vectorSearch) runWithoutIndex(ctx context.Context) (Answer, error) {
	rows := v.source.stream(ctx)
	width := v.key.width
	var m moments
	var err error
	if v.key.scale != ScaleNone {
		m, err = sumMoments(rows, width)
		if err != nil {
			return Answer{}, err
		}
	}
	like := v.like
	if v.key.scale == ScaleRank {
		ranks, err := climbAll(ctx, rows, width, v.Room, like)
		if err != nil {
			return Answer{}, err
		}
		like = ranks[0]
		rows = rankStream(ctx, rows, width, v.Room)
	}
	present := v.scaling(&m)
	g, err := present.gauge(like, v.MaxDistance)
	if err != nil {
		return Answer{}, err
	}
	return scan(ctx, v.Search, rows, width, g)
}

func (v *vectorSearch) serves(x lookup.Index) bool {
	return !v.usesStructure(v.key.kind) || !x.(*vectorIndex).structure.isWorn()
}

func (v *vectorSearch) derive(ctx context.Context, job lookup.Job) (lookup.Index, error) {
	older, _ := job.From.(*vectorIndex)
	if older == nil {
		older = new(vectorIndex)
	}
	changed := distinct(job.Changed)
	x, err := v.tabulate(ctx, older, changed, job.Limit)
	if err != nil {
		if x.values == nil || older.structure != nil {
			return nil, err
		}
		return &vectorIndex{values: x.values}, err
	}
	x.structure = older.structure.patched(older.compared, changed)
	switch {
	case x.structure.needsFolding() && x.ladder != nil:
		x.structure = nil // Every rank has moved.
	case x.structure.needsFolding():
		x.structure = x.structure.folded(ctx, x.compared)
	}
	if !v.serves(&x) {
		x.structure, err = load(ctx, x.compared, v.frame(&x), job.Limit-x.tableBytes())
	}
	return &x, err
}

// tabulate returns an index with no structure. With an error, it may have a part of the values.
func (v *vectorSearch) tabulate(
	ctx context.Context, older *vectorIndex, changed []layer.Slot, limit int64,
) (x vectorIndex, err error) {
	if older.compared != nil && len(changed) == 0 {
		return *older, nil
	}
	tables := int64(1)
	if v.key.scale == ScaleRank {
		tables = rankedTables
	}
	x.values, err = v.source.tabulate(ctx, older.values, changed, limit/tables)
	if tooLarge, ok := errors.AsType[*lookup.TooLargeError](err); ok {
		tooLarge.Bytes *= tables
	}
	if err != nil {
		return x, err
	}
	x.moments, err = sumMoments(x.values.allChunks(), v.key.width)
	x.compared = x.values
	if err == nil && v.key.scale == ScaleRank {
		ranked := *x.values
		ranked.chunks, x.ladder, err = rankRows(ctx, ranked.chunks, ranked.width)
		x.compared = &ranked
	}
	return x, err
}

func (v *vectorSearch) frame(x *vectorIndex) *frame {
	present := v.scaling(&x.moments)
	columns := x.moments.columns
	if x.ladder != nil {
		count := float64(x.values.count)
		columns = slices.Repeat([]column{{mean: count / 2, high: count}}, v.key.width)
	}
	return frameOf(v.key.kind, &present, x.compared, columns)
}
