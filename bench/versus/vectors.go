package main

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
)

// neighbours is the k of every similarity query.
const neighbours = 10

// vectorSource says how to make a vectorSet.
type vectorSource struct {
	// name is the collection's, and the file's unless the set is generated.
	name, title string
	// values and scale are the parameters of a request. The scale is z or none.
	values, scale string
	generate      func(*rand.Rand) [][]float64
	queryCount    int
}

var vectorSources = []vectorSource{
	{
		name: "houses", title: "`houses`", scale: "z", queryCount: 1000,
		values: "price,assessed_value,year_built,living_area,beds,baths,half_baths,rooms," +
			"frontage,depth,lot_size,garage_area",
	},
	{
		name: "letters", title: "`letters`", scale: "none", queryCount: 1000,
		values: "x_box,y_box,width,high,onpix,x_bar,y_bar,x2bar,y2bar,xybar,x2ybr,xy2br,x_ege,xegvy,y_ege,yegvx",
	},
	{name: "landsat", title: "`landsat`", values: "vector", scale: "none", queryCount: 1000},
	{
		name: "clustered", title: "200,000 × 32 clustered", values: "vector", scale: "none", queryCount: 500,
		generate: func(rng *rand.Rand) [][]float64 { return clustered(rng, 200_000, 32) },
	},
	{
		name: "uniform", title: "100,000 × 64 uniform", values: "vector", scale: "none", queryCount: 100,
		generate: func(rng *rand.Rand) [][]float64 { return uniform(rng, 100_000, 64) },
	},
}

// vectorSet is a source's vectors, already scaled, and the same in every run.
type vectorSet struct {
	vectorSource
	vectors [][]float64
	// queries are rows drawn at random. Each asks for the nearest to its own vector.
	queries []int
}

func (s *vectorSet) dimensions() int { return len(s.vectors[0]) }

// eachVectorSet makes the sets that -vectors chooses, one at a time.
func (c *contest) eachVectorSet(work func(*vectorSet)) {
	wanted := must(regexp.Compile(c.vectors))
	unwanted := func(source vectorSource) bool { return !wanted.MatchString(source.name) }
	sources := slices.DeleteFunc(slices.Clone(vectorSources), unwanted)
	if len(sources) == 0 {
		panic("-vectors matches no set; -help lists them")
	}
	for _, source := range sources {
		s := &vectorSet{vectorSource: source}
		rng := rand.New(rand.NewPCG(1, 1))
		if s.generate != nil {
			s.vectors = s.generate(rng)
		} else {
			s.vectors = readVectors(c.file(s.name), strings.Split(s.values, ","))
		}
		if s.scale == "z" {
			standardize(s.vectors)
		}
		s.queries = rng.Perm(len(s.vectors))[:min(s.queryCount, len(s.vectors))]
		work(s)
	}
}

// readVectors takes numbers, or arrays of them, from the properties of each feature of a GeoJSON file.
func readVectors(path string, names []string) (vectors [][]float64) {
	var file struct {
		Features []struct{ Properties map[string]any }
	}
	check(json.Unmarshal(must(os.ReadFile(path)), &file))
	for _, f := range file.Features {
		var vector []float64
		for _, name := range names {
			values, isArray := f.Properties[name].([]any)
			if !isArray {
				values = []any{f.Properties[name]}
			}
			for _, value := range values {
				number, ok := value.(float64)
				if !ok {
					panic(path + " has a feature whose " + name + " is not a number")
				}
				vector = append(vector, number)
			}
		}
		vectors = append(vectors, vector)
	}
	return vectors
}

// standardize turns each column into z-scores.
func standardize(vectors [][]float64) {
	count := float64(len(vectors))
	for axis := range vectors[0] {
		var mean, variance float64
		for _, v := range vectors {
			mean += v[axis] / count
		}
		for _, v := range vectors {
			variance += (v[axis] - mean) * (v[axis] - mean) / count
		}
		for _, v := range vectors {
			v[axis] = (v[axis] - mean) / math.Sqrt(variance)
		}
	}
}

// fiveDecimals keeps a generated file short.
func fiveDecimals(value float64) float64 { return math.Round(value*1e5) / 1e5 }

// uniform fills the unit cube.
func uniform(rng *rand.Rand, count, dimensions int) [][]float64 {
	vectors := make([][]float64, count)
	for i := range vectors {
		vectors[i] = make([]float64, dimensions)
		for axis := range dimensions {
			vectors[i][axis] = fiveDecimals(rng.Float64())
		}
	}
	return vectors
}

// clustered draws each vector from one of some round, normal clusters in the unit cube.
func clustered(rng *rand.Rand, count, dimensions int) [][]float64 {
	const (
		clusters  = 100
		deviation = 0.05
	)
	centres := uniform(rng, clusters, dimensions)
	vectors := make([][]float64, count)
	for i := range vectors {
		vectors[i] = make([]float64, dimensions)
		for axis, centre := range centres[rng.IntN(clusters)] {
			vectors[i][axis] = fiveDecimals(centre + deviation*rng.NormFloat64())
		}
	}
	return vectors
}

func float32s(vector []float64) []float32 {
	narrow := make([]float32, len(vector))
	for i, value := range vector {
		narrow[i] = float32(value)
	}
	return narrow
}
