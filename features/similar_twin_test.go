package features

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/index/similar"
)

// house is a feature whose nil values are missing.
type house struct {
	values []*float64
	group  int
}

var houseColumns = []string{"wide", "few", "constant", "offset", "skewed"}

func randomHouse(rng *rand.Rand) house {
	numbers := []float64{
		rng.NormFloat64() * 1e6, float64(rng.IntN(3)), 0.1, 1e7 + float64(rng.IntN(40)), math.Exp(3 * rng.NormFloat64()),
	}
	if rng.IntN(10) == 0 {
		numbers = []float64{0, 0, 0.1, 1e7, 0}
	}
	h := house{group: rng.IntN(40)}
	for _, v := range numbers {
		h.values = append(h.values, new(v))
	}
	if rng.IntN(20) == 0 {
		h.values[rng.IntN(len(numbers))] = nil
	}
	return h
}

func (h house) feature(id int) Feature {
	properties := map[string]any{"group": h.group, "all": h.values}
	for i, name := range houseColumns {
		properties[name] = h.values[i]
	}
	text, _ := json.Marshal(properties)
	point, _ := Point(float64(h.group), float64(id%50))
	return Feature{ID: StringID(fmt.Sprint(id)), Geometry: point, Properties: text}
}

// vector returns nil if a value is missing.
func (h house) vector(names []string) []float64 {
	if names[0] == "all" {
		names = houseColumns
	}
	var v []float64
	for _, name := range names {
		value := h.values[slices.Index(houseColumns, name)]
		if value == nil {
			return nil
		}
		v = append(v, *value)
	}
	return v
}

// twinScale returns what scales a value of a column, straight from the definitions.
func twinScale(column []float64, scale Scale) func(float64) float64 {
	slices.Sort(column)
	count := float64(len(column))
	var mean, squares float64
	for _, v := range column {
		mean += (v - column[0]) / count
	}
	for _, v := range column {
		deviation := v - column[0] - mean
		squares += deviation * deviation
	}
	return func(v float64) float64 {
		switch {
		case scale == ScaleRank:
			first, _ := slices.BinarySearch(column, v)
			end, _ := slices.BinarySearch(column, math.Nextafter(v, math.Inf(1)))
			return float64(first+1+end) / 2 / count
		case scale == ScaleNone:
			return v
		case squares == 0:
			return 0
		}
		return (v - column[0] - mean) / math.Sqrt(squares/count)
	}
}

// twinDistances returns the distance of each house that has one, by its id.
func twinDistances(houses map[int]house, like house, q SimilarQuery) map[string]float64 {
	vectors := map[string][]float64{}
	target := like.vector(q.Values)
	columns := make([][]float64, len(target))
	for id, h := range houses {
		for i, v := range h.vector(q.Values) {
			columns[i] = append(columns[i], v)
			vectors[fmt.Sprint(id)] = append(vectors[fmt.Sprint(id)], v)
		}
	}
	for i := range columns {
		scaled := twinScale(columns[i], q.Scale)
		for _, v := range append(slices.Collect(maps.Values(vectors)), target) {
			v[i] = scaled(v[i]) * q.Weights[i]
		}
	}
	distances := map[string]float64{}
	for id, v := range vectors {
		var squares, dot, own, other float64
		for i := range v {
			gap := v[i] - target[i]
			squares += gap * gap
			dot += v[i] * target[i]
			own += v[i] * v[i]
			other += target[i] * target[i]
		}
		switch {
		case !q.Cosine:
			distances[id] = math.Sqrt(squares)
		case own > 0:
			distances[id] = 1 - dot/math.Sqrt(own*other)
		}
	}
	return distances
}

// houseQuestions has the searches that share an index, so that each meets its own after many edits.
var houseQuestions = []SimilarQuery{
	{Values: houseColumns, Scale: ScaleZ},
	{Values: houseColumns, Scale: ScaleZ, Cosine: true},
	{Values: []string{"offset", "few"}, Scale: ScaleNone},
	{Values: []string{"skewed", "few", "wide"}, Scale: ScaleNone, Cosine: true},
	{Values: []string{"all"}, Scale: ScaleRank},
	{Values: []string{"few", "wide"}, Scale: ScaleRank, Cosine: true},
}

// askAboutHouses makes a random search, checks it against the twin, and against the same with no index.
func askAboutHouses(t *testing.T, rng *rand.Rand, c *Collection, houses map[int]house, q SimilarQuery) similar.Kind {
	t.Helper()
	like := randomHouse(rng)
	for like.vector(houseColumns) == nil || q.Cosine && *like.values[0] == 0 {
		like = randomHouse(rng)
	}
	q.Like = like.feature(-1)
	q.K = 1 + rng.IntN(30)
	q.LeastAlike = rng.IntN(8) == 0
	q.Weights = slices.Repeat([]float64{1}, len(like.vector(q.Values)))
	if rng.IntN(3) == 0 {
		q.Weights[1] = []float64{0, 0.01, 1.5, 300}[rng.IntN(4)]
	}
	groups := []int{40, 40, 20, 1}[rng.IntN(4)]
	if groups < 40 && rng.IntN(2) == 0 {
		q.Filter = fmt.Sprintf(`"group" < %d`, groups)
	} else if groups < 40 {
		q.BBox = &Box{West: -1, South: -1, East: float64(groups) - 0.5, North: 60}
	}
	distances := twinDistances(houses, like, q)
	var want []float64
	skipped := 0
	for id, h := range houses {
		distance, has := distances[fmt.Sprint(id)]
		switch {
		case h.group >= groups:
			delete(distances, fmt.Sprint(id))
		case has:
			want = append(want, distance)
		default:
			skipped++
		}
	}
	slices.Sort(want)
	if cut := rng.IntN(60); cut+1 < len(want) && want[cut+1] > want[cut]*1.001+1e-6 {
		q.MaxDistance = new((want[cut] + want[cut+1]) / 2)
		want = want[:cut+1]
	}
	if q.LeastAlike {
		slices.Reverse(want)
	}
	want = want[:min(len(want), q.K)]

	got, err := c.Similar(t.Context(), q)
	check(t, err)
	if len(got.Matches) != len(want) || got.Skipped != skipped {
		t.Fatalf("%+v: %d found and %d skipped, not %d and %d", q, len(got.Matches), got.Skipped, len(want), skipped)
	}
	for i, m := range got.Matches {
		own, has := distances[m.Record.ID().String()]
		if tolerance := 1e-7 * (0.1 + want[i]); !has || !(math.Abs(m.Distance-want[i])+math.Abs(own-want[i]) < tolerance) {
			t.Fatalf("%+v by %s: match %d is %v away and said to be %v, not %v", q, got.Index, i, own, m.Distance, want[i])
		}
	}
	wantSameWithoutIndexes(t, c, q, got)
	return got.Index
}

func wantSameWithoutIndexes(t *testing.T, c *Collection, q SimilarQuery, got *SimilarResult) {
	t.Helper()
	bare, err := (&Collection{layer: c.layer}).Similar(t.Context(), q)
	check(t, err)
	same := func(a, b SimilarMatch) bool { return a.Distance == b.Distance && a.Record.ID() == b.Record.ID() }
	if !slices.EqualFunc(got.Matches, bare.Matches, same) || got.Skipped != bare.Skipped {
		t.Fatalf("%+v: the answer by %s is not that with no index", q, got.Index)
	}
}

func importHouses(t *testing.T, rng *rand.Rand, db *DB, count int) map[int]house {
	houses := map[int]house{}
	var list []Feature
	for id := range count {
		houses[id] = randomHouse(rng)
		list = append(list, houses[id].feature(id))
	}
	importAll(t, db, "c", list)
	return houses
}

// editHouses deletes one, and writes others, of which one may be far from all the rest.
func editHouses(t *testing.T, rng *rand.Rand, db *DB, houses map[int]house, count int) {
	gone := slices.Sorted(maps.Keys(houses))[rng.IntN(len(houses))]
	check(t, db.Delete(t.Context(), "c", StringID(fmt.Sprint(gone)), Condition{}))
	delete(houses, gone)
	for range count {
		id := rng.IntN(2 * len(houses))
		houses[id] = randomHouse(rng)
		if rng.IntN(100) == 0 {
			houses[id].values[4] = new(1e25)
		}
		_, err := db.Put(t.Context(), "c", houses[id].feature(id), PutOptions{})
		check(t, err)
	}
}

func TestEveryKindAnswersAsBruteForceDoesThroughEdits(t *testing.T) {
	for seed, kind := range similar.Kinds() {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(uint64(seed), 15))
			db := openRoomy(t, t.TempDir())
			houses := importHouses(t, rng, db, 500)
			check(t, db.Configure(t.Context(), "c", Settings{SimilarityIndex: &kind}))
			byKind, asked := 0, 0
			for _, edits := range []int{0, 1, 30, 50, 2, 20} {
				old := view(t, db, "c")
				before := maps.Clone(houses)
				editHouses(t, rng, db, houses, edits)
				for _, q := range houseQuestions {
					if askAboutHouses(t, rng, view(t, db, "c"), houses, q) == kind {
						byKind++
					}
					asked++
				}
				askAboutHouses(t, rng, old, before, houseQuestions[rng.IntN(len(houseQuestions))])
			}
			if kind != similar.Auto && byKind < asked/2 {
				t.Errorf("it answered only %d of %d searches", byKind, asked)
			}
		})
	}
}

func TestASearchWithNoRoomForItsIndexScans(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	db := openDB(t, t.TempDir())
	houses := importHouses(t, rng, db, 14_000)
	check(t, db.Configure(t.Context(), "c", Settings{SimilarityIndex: new(similar.XTree)}))
	for _, q := range houseQuestions {
		if kind := askAboutHouses(t, rng, view(t, db, "c"), houses, q); kind != similar.Scan {
			t.Errorf("%s answered, in a megabyte", kind)
		}
	}
}
