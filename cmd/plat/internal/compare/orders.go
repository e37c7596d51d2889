package compare

import (
	"math"
	"slices"

	"plat/index"
	"plat/internal/geometry/hilbert"
)

// PageSize is how many boxes make a page when orders are compared.
const PageSize = 32

// Order is what a window costs, on average, if boxes are laid on pages in the order of their centres.
type Order struct {
	Name string `json:"name"`
	// Pages counts those that hold a box which the window meets, and Runs the unbroken sequences of them.
	Pages float64 `json:"pages"`
	Runs  float64 `json:"runs"`
}

// orders lays each over the square around the data.
func (w *Workload) orders() []Order {
	minX, minY := float64(w.extent.MinX), float64(w.extent.MinY)
	side := max(float64(w.extent.MaxX)-minX, float64(w.extent.MaxY)-minY, math.SmallestNonzeroFloat32)
	cell := func(offset float64) uint64 { return uint64(offset / side * math.MaxUint32) }
	zOrder := func(x, y float64) (z uint64) {
		column, row := cell(x-minX), cell(y-minY)
		for bit := range 32 {
			z |= column>>bit&1<<(2*bit+1) | row>>bit&1<<(2*bit)
		}
		return z
	}
	// Rows are those of a raster with about a cell for each box.
	rows := uint64(math.Sqrt(float64(len(w.entries))))
	rowOrder := func(x, y float64) uint64 { return (cell(y-minY)*rows)>>32<<32 | cell(x-minX) }
	return []Order{
		w.order("Hilbert", hilbert.Over(minX, minY, side).Value),
		w.order("Z", zOrder),
		w.order("row", rowOrder),
	}
}

func (w *Workload) order(name string, key func(x, y float64) uint64) Order {
	keyed := make([]hilbert.Keyed, len(w.entries))
	for i, e := range w.entries {
		keyed[i] = hilbert.Keyed{Value: key(centre(e.Box)), Item: i}
	}
	hilbert.Sort(keyed)
	placed := make([]index.Entry, len(keyed))
	for place, k := range keyed {
		placed[place] = index.Entry{Box: w.entries[k.Item].Box, ID: uint64(place)}
	}
	tree, _ := index.Load(placed, index.Options{}) // These options are valid.

	var pages, runs int
	var touched []uint64
	for _, window := range w.windows {
		touched = touched[:0]
		for e := range tree.Search(window) {
			touched = append(touched, e.ID/PageSize)
		}
		slices.Sort(touched)
		touched = slices.Compact(touched)
		pages += len(touched)
		for i, page := range touched {
			if i == 0 || page != touched[i-1]+1 {
				runs++
			}
		}
	}
	return Order{Name: name, Pages: float64(pages) / queries, Runs: float64(runs) / queries}
}

func centre(b index.Box) (x, y float64) {
	return (float64(b.MinX) + float64(b.MaxX)) / 2, (float64(b.MinY) + float64(b.MaxY)) / 2
}
