package query

import (
	"context"
	"math"
	"slices"

	"plat/features/internal/alike"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/index/similar"
	"plat/internal/fault"
	"plat/internal/store/page"
)

// Resemblance asks for the features most like one. Its fields are those of the public SimilarQuery.
type Resemblance struct {
	Like page.Item
	alike.Terms
	K              int
	MaxDistance    *float64
	BBox           *Box
	Heights        *Heights
	Filter         string
	FilterToLonLat func(x, y float64) (lon, lat float64)
	Except         layer.ID
	// Indexes may be nil.
	Indexes *lookup.Cache
}

// Similar calls visit with the features that it finds, in order. If it fails, those visits mean nothing.
func Similar(
	ctx context.Context, l *layer.Layer, q *Resemblance, visit func(r page.Record, distance float64),
) (alike.Answer, error) {
	search, cr, err := q.prepare(l)
	if err != nil {
		return alike.Answer{}, err
	}
	// A query that will be refused must not first cost a filter's work.
	if _, err := search.Run(ctx); err != nil || q.K == 0 {
		return alike.Answer{}, err
	}
	p := NewPlanner(ctx, l, q.Indexes)
	among, err := p.Subset(cr)
	if err != nil {
		return alike.Answer{}, err
	}
	search.Among = alike.Among{Count: among.Count, Masks: among.masks}
	search.K = min(q.K, l.Len()) + 1 // One may be the exception.
	answer, err := search.Run(ctx)
	if err != nil {
		return alike.Answer{}, err
	}
	p.Trace.noteWork(answer.Work)
	if answer.Kind != similar.Scan {
		p.Trace.DriveBy(ByLikeness)
	}
	matches, err := q.selfFirst(&among, answer.Matches)
	if err != nil {
		return alike.Answer{}, err
	}
	visited := 0
	for _, m := range matches {
		r, err := Read(&p.Meter, l, layer.Slot(m.ID))
		if err != nil {
			return alike.Answer{}, err
		}
		if visited < q.K && (q.Except == "" || !layer.SameID(r.ID(), q.Except)) {
			visit(r, m.Distance)
			visited++
		}
	}
	return answer, ctx.Err()
}

func (q *Resemblance) prepare(l *layer.Layer) (*alike.Search, *Criteria, error) {
	if q.K < 0 {
		return nil, nil, fault.Invalid("k is %d; it cannot be negative", q.K)
	}
	search := &alike.Search{
		Layer:       l,
		Indexes:     q.Indexes,
		Terms:       q.Terms,
		Like:        &q.Like,
		MaxDistance: math.Inf(1),
		Room:        int64(RoomIn(l)),
	}
	if q.MaxDistance != nil {
		search.MaxDistance = *q.MaxDistance
	}
	if !(search.MaxDistance >= 0) {
		return nil, nil, fault.Invalid("max-distance is %v; it must be 0 or more", search.MaxDistance)
	}
	cr, err := Within(q.BBox, q.Heights)
	if err != nil {
		return nil, nil, err
	}
	return search, &cr, cr.AddFilter(l, q.Filter, q.FilterToLonLat)
}

// selfFirst puts the feature asked about ahead of its twins, of which there may be more than were asked for.
func (q *Resemblance) selfFirst(among *Subset, matches []similar.Match) ([]similar.Match, error) {
	if q.Least || q.Like.Vacant() || len(matches) < 2 || matches[1].Distance > 0 {
		return matches, nil
	}
	for _, slot := range among.Layer.Candidates(q.Like.ID, nil) {
		r, err := among.Layer.Record(slot)
		if err != nil {
			return nil, err
		}
		if stored := r.Item(); stored.Hash() == q.Like.Hash() && among.Has(slot) {
			self := similar.Match{ID: uint32(slot)}
			others := slices.DeleteFunc(matches, func(m similar.Match) bool { return m == self })
			return slices.Insert(others, 0, self), nil
		}
	}
	return matches, nil
}
