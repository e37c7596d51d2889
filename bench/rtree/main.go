// Command rtree measures Plat's default index beside tidwall/rtree, in one run on the same boxes.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tidwall/rtree"

	"plat/index"
)

const (
	queries = 50_000
	rounds  = 5
	k       = 10
)

type box struct{ min, max [2]float64 }

// randomBoxes has float32 values for corners, so that both trees hold exactly the same boxes.
func randomBoxes(rng *rand.Rand, n int, size func() float64) []box {
	boxes := make([]box, n)
	for i := range boxes {
		for axis, reach := range [...]float64{180, 90} {
			low := (2*rng.Float64() - 1) * reach
			boxes[i].min[axis] = float64(float32(low))
			boxes[i].max[axis] = float64(float32(low + size()))
		}
	}
	return boxes
}

func (b box) plat() index.Box { return index.Enclose(b.min[0], b.min[1], b.max[0], b.max[1]) }

// race runs the two in turn, and prints their median times. Each returns a checksum of its answers.
func race(name string, operations, rounds int, plat, peer func() uint64) {
	var times [2][]time.Duration
	for range rounds {
		var sums [2]uint64
		for i, run := range [...]func() uint64{plat, peer} {
			runtime.GC()
			start := time.Now()
			sums[i] = run()
			times[i] = append(times[i], time.Since(start))
		}
		if sums[0] != sums[1] {
			log.Fatalf("%s: the answers differ", name)
		}
	}
	median := func(i int) float64 {
		return float64(slices.Sorted(slices.Values(times[i]))[rounds/2]) / float64(operations)
	}
	fmt.Printf("| %s | %.0f ns | %.0f ns | %.1f× |\n", name, median(0), median(1), median(1)/median(0))
}

func heap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func main() {
	n := flag.Int("boxes", 1_000_000, "how many boxes")
	flag.Parse()
	rng := rand.New(rand.NewPCG(1, 1))
	boxes := randomBoxes(rng, *n, func() float64 { return rng.Float64() * 0.1 })
	entries := make([]index.Entry, *n)
	for i, b := range boxes {
		entries[i] = index.Entry{Box: b.plat(), ID: uint64(i)}
	}
	var ours *index.Tree
	var theirs *rtree.RTreeG[uint64]

	fmt.Println("| Per operation | Plat | tidwall/rtree | Ratio |\n| --- | --- | --- | --- |")
	race("Bulk load, against its inserts", *n, 3, func() uint64 {
		var err error
		ours, err = index.Load(entries, index.Options{})
		if err != nil {
			log.Fatal(err)
		}
		return uint64(ours.Len())
	}, func() uint64 {
		theirs = new(rtree.RTreeG[uint64])
		for i, b := range boxes {
			theirs.Insert(b.min, b.max, uint64(i))
		}
		return uint64(theirs.Len())
	})
	for _, side := range []float64{0.2, 0.75, 2.5} {
		raceWindows(ours, theirs, randomBoxes(rng, queries, func() float64 { return side }))
	}
	raceNearest(ours, theirs, randomBoxes(rng, queries, func() float64 { return 0 }))

	allocations := testing.AllocsPerRun(100, func() { search(ours, boxes[0]) })
	both := heap()
	runtime.KeepAlive(ours)
	peerOnly := heap()
	runtime.KeepAlive(theirs)
	neither := heap()
	runtime.KeepAlive(entries)
	runtime.KeepAlive(boxes)
	fmt.Printf("| Heap per entry | %.1f B | %.1f B | |\n",
		float64(both-peerOnly)/float64(*n), float64(peerOnly-neither)/float64(*n))
	fmt.Printf("| Allocations in a search | %.0f | | |\n", allocations)
}

func search(tree *index.Tree, window box) (found, sum uint64) {
	for e := range tree.Search(window.plat()) {
		found++
		sum += e.ID
	}
	return found, sum
}

func raceWindows(ours *index.Tree, theirs *rtree.RTreeG[uint64], windows []box) {
	var total uint64
	for _, w := range windows {
		found, _ := search(ours, w)
		total += found
	}
	race(fmt.Sprintf("Window of %.0f hits", float64(total)/queries), queries, rounds, func() (sum uint64) {
		for _, w := range windows {
			_, part := search(ours, w)
			sum += part
		}
		return sum
	}, func() (sum uint64) {
		for _, w := range windows {
			theirs.Search(w.min, w.max, func(_, _ [2]float64, id uint64) bool {
				sum += id
				return true
			})
		}
		return sum
	})
}

// raceNearest compares distances, since ties may come in either order.
func raceNearest(ours *index.Tree, theirs *rtree.RTreeG[uint64], points []box) {
	race("10 nearest", queries, rounds, func() (sum uint64) {
		for _, p := range points {
			taken := 0
			for _, squared := range ours.Nearest(index.SquaredDistance(p.min[0], p.min[1])) {
				sum += uint64(squared * 1e6)
				taken++
				if taken == k {
					break
				}
			}
		}
		return sum
	}, func() (sum uint64) {
		for _, p := range points {
			taken := 0
			distance := rtree.BoxDist[float64, uint64](p.min, p.min, nil)
			theirs.Nearby(distance, func(_, _ [2]float64, _ uint64, squared float64) bool {
				sum += uint64(squared * 1e6)
				taken++
				return taken < k
			})
		}
		return sum
	})
}
