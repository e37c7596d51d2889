package main

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"plat/bench/versus/internal/dataset"
	"plat/bench/versus/internal/must"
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
		generate: func(rng *rand.Rand) [][]float64 { return dataset.Clustered(rng, 200_000, 32) },
	},
	{
		name: "uniform", title: "100,000 × 64 uniform", values: "vector", scale: "none", queryCount: 100,
		generate: func(rng *rand.Rand) [][]float64 { return dataset.Uniform(rng, 100_000, 64) },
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
	wanted := must.Get(regexp.Compile(c.vectors))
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
			s.vectors = dataset.ReadVectors(c.file(s.name), strings.Split(s.values, ","))
		}
		if s.scale == "z" {
			dataset.Standardize(s.vectors)
		}
		s.queries = rng.Perm(len(s.vectors))[:min(s.queryCount, len(s.vectors))]
		work(s)
	}
}

func float32s(vector []float64) []float32 {
	narrow := make([]float32, len(vector))
	for i, value := range vector {
		narrow[i] = float32(value)
	}
	return narrow
}
