package features

import (
	"context"

	"plat/features/internal/alike"
	"plat/features/internal/query"
	"plat/index/similar"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Likeness is what features are compared by.
type Likeness string

const (
	// ByValues compares numeric properties, or an array of numbers.
	ByValues Likeness = alike.ByValues
	// ByShape compares the outlines of polygons, whatever their place and size.
	ByShape Likeness = alike.ByShape
	// ByRoute compares lines by their discrete Fréchet distance, in metres.
	ByRoute Likeness = alike.ByRoute
)

// Scale makes values comparable with one another. It is worked out over all of the
// collection's features that have every value, whatever the filter.
type Scale string

const (
	// ScaleZ is the distance from the mean, in population standard deviations.
	ScaleZ Scale = alike.ScaleZ
	// ScaleRank is the mean rank of equal values, divided by the count.
	ScaleRank Scale = alike.ScaleRank
	// ScaleNone leaves values as they are.
	ScaleNone Scale = alike.ScaleNone
)

// SimilarQuery asks for the features most like one.
type SimilarQuery struct {
	// Like need not be in the collection.
	Like Feature
	// By is by default ByValues if there are Values, else ByShape for a polygon and ByRoute for a line.
	By Likeness

	// Values names numeric properties, or one that holds an array of numbers: up to 4,096 in all.
	Values []string
	// Scale is by default ScaleZ, or ScaleNone for an array.
	Scale Scale
	// Weights, unless empty, has one for each value, which multiplies it once it is scaled.
	Weights []float64
	// Cosine measures 1 minus the cosine, in place of the Euclidean distance.
	Cosine bool
	// FixedOrientation makes a shape differ from itself turned or mirrored.
	FixedOrientation bool

	// K is how many to return. With 0, the query is only checked.
	K int
	// LeastAlike puts the farthest first.
	LeastAlike bool
	// MaxDistance, unless nil, is the greatest distance to return.
	MaxDistance *float64
	// BBox, Heights, Filter and FilterToLonLat are as in a [Query], and apply before K is counted.
	BBox           *Box
	Heights        *Heights
	Filter         string
	FilterToLonLat func(x, y float64) (lon, lat float64)
	// Except, unless zero, is a feature to leave out.
	Except ID
}

// SimilarResult is the answer to a [SimilarQuery].
type SimilarResult struct {
	Matches []SimilarMatch
	// Index is the kind that answered.
	Index similar.Kind
	// Skipped counts the features, within the box and the filter, that lack a value or the right geometry.
	Skipped int
}

// SimilarMatch is a feature, and how unlike the one asked about it is.
type SimilarMatch struct {
	Record   Record
	Distance float64
}

// Similar returns the features most like one, exactly. The first such query builds an index.
// Among equal distances, the feature asked about comes first, and the rest as they are stored.
func (c *Collection) Similar(ctx context.Context, q SimilarQuery) (*SimilarResult, error) {
	like, err := q.Like.item(new(props.Cleaner))
	if err != nil {
		return nil, err
	}
	resemblance := query.Resemblance{
		Like: like,
		Terms: alike.Terms{
			By:      string(q.By),
			Values:  q.Values,
			Scale:   string(q.Scale),
			Cosine:  q.Cosine,
			Weights: q.Weights,
			Fixed:   q.FixedOrientation,
			Least:   q.LeastAlike,
		},
		K:              q.K,
		MaxDistance:    q.MaxDistance,
		BBox:           (*query.Box)(q.BBox),
		Heights:        (*query.Heights)(q.Heights),
		Filter:         q.Filter,
		FilterToLonLat: q.FilterToLonLat,
		Except:         q.Except.json,
		Indexes:        c.indexes,
	}
	result := &SimilarResult{Matches: make([]SimilarMatch, 0, max(min(q.K, 64), 0))}
	answer, err := query.Similar(ctx, c.layer, &resemblance, func(r page.Record, distance float64) {
		result.Matches = append(result.Matches, SimilarMatch{Record: Record(r), Distance: distance})
	})
	if err != nil {
		return nil, err
	}
	result.Index = answer.Kind
	result.Skipped = answer.Skipped
	return result, nil
}
