package bulk

import (
	"math/rand/v2"
	"slices"
	"testing"

	"plat/features/internal/layer"
	"plat/features/internal/sample"
	"plat/internal/store/page"
)

// pagesOf sorts the items with so little memory that they spill.
func pagesOf(t *testing.T, items []page.Item, reuse bool) []sortedPage {
	in := NewIntake(&layer.Backing{Memory: layer.NewMemory(1 << 20)}, t.TempDir())
	defer in.Close()
	for batch := range slices.Chunk(items, 100) {
		sample.Check(t, in.Add(batch))
	}
	var pages []sortedPage
	for p, err := range in.sorter.pages(reuse) {
		sample.Check(t, err)
		pages = append(pages, p)
	}
	return pages
}

func reusedShare(t *testing.T, items []page.Item) float64 {
	pages := pagesOf(t, items, true)
	reused := 0
	for _, p := range pages {
		if p.Body != nil {
			reused++
		}
	}
	return float64(reused) / float64(len(pages))
}

func TestSpilledPagesAreReusedOnlyIfCompact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var ordered []page.Item
	for _, p := range pagesOf(t, sample.Items(rng, 8000), false) {
		for _, row := range p.rows {
			ordered = append(ordered, row.Item)
		}
	}
	good := reusedShare(t, ordered)
	bad := reusedShare(t, sample.Items(rng, 8000))
	if good < 0.8 || bad > 0.3 {
		t.Errorf("%.2f of an ordered file's pages were reused, and %.2f of a shuffled one's", good, bad)
	}
}
