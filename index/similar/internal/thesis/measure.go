package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/scan"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/xtree"
	"plat/internal/halt"
)

// result has every run of every tree on one source.
type result struct {
	source
	runs [][treeCount]trial
}

// mean is of one figure of a tree, over the runs.
func (r *result) mean(tree int, figure func(*trial) float64) float64 {
	sum := 0.0
	for i := range r.runs {
		sum += figure(&r.runs[i][tree])
	}
	return sum / float64(len(r.runs))
}

func (r *result) accesses(tree, query int) float64 {
	return r.mean(tree, func(t *trial) float64 { return t.costs[query].accesses })
}

// trial is one tree on one data set.
type trial struct {
	census
	costs [queryCount]cost
}

// cost is in blocks, for the mean query.
type cost struct {
	accesses float64
	// byBoxes is what the same tree would read if its regions were plain boxes. directory is a part of that.
	byBoxes, directory float64
}

// answers has the matches for each point of each query.
type answers [queryCount][][]search.Match

func measure(s source, runs int) (result, error) {
	r := result{source: s, runs: make([][treeCount]trial, runs)}
	for run := range runs {
		set := newDataSet(s, run)
		want := scanAnswers(set, s.dimensions)
		var failures [treeCount]error
		var group sync.WaitGroup
		for tree := range trees {
			group.Go(func() { r.runs[run][tree], failures[tree] = try(tree, set, want) })
		}
		group.Wait()
		if err := errors.Join(failures[:]...); err != nil {
			return result{}, err
		}
	}
	return r, nil
}

func scanAnswers(set *dataSet, dimensions int) *answers {
	all := scan.LoadVectors(&halt.Meter{}, dimensions, set.items)
	var want answers
	for i, q := range queries {
		for _, like := range q.points(set) {
			want[i] = append(want[i], ask(all, like, q.terms(set)).Matches())
		}
	}
	return &want
}

func ask(s search.Structure[search.Vector], like search.Vector, terms search.Terms) *search.Collector {
	c := search.NewCollector(context.Background(), terms)
	s.Search(like, c)
	return c
}

func build(tree int, set *dataSet) *paged.Tree {
	t := xtree.New(xtree.Design{
		Variant:      trees[tree].variant,
		OverlapLimit: trees[tree].overlapLimit,
		Dimensions:   len(set.items[0].Object),
		BlockBytes:   blockBytes,
	})
	if trees[tree].reinserts {
		t = paged.New(reinserting{t.Kind()}, t.Rules)
	}
	var meter halt.Meter
	for _, item := range set.items {
		t.Insert(&meter, item)
	}
	return t
}

// try fails if an answer is not the scan's.
func try(tree int, set *dataSet, want *answers) (trial, error) {
	t := build(tree, set)
	outcome := trial{census: censusOf(t)}
	for i, q := range queries {
		var accesses int
		var boxes boxReads
		points := q.points(set)
		for p, like := range points {
			c := ask(t, like, q.terms(set))
			if !slices.Equal(c.Matches(), want[i][p]) {
				return trial{}, fmt.Errorf("%s and a scan differ on %q at %v", trees[tree].name, q.name, like)
			}
			accesses += c.NodesRead
			boxes.visit(t.Root(), like, c.Radius())
		}
		count := float64(len(points))
		outcome.costs[i] = cost{
			accesses:  float64(accesses) / count,
			byBoxes:   float64(boxes.all) / count,
			directory: float64(boxes.directory) / count,
		}
	}
	return outcome, nil
}
