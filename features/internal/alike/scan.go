package alike

import (
	"context"
	"iter"
	"math"
	"math/bits"

	"plat/features/internal/layer"
	"plat/index/similar"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// gauge measures rows against the feature asked about.
type gauge[Cell any] struct {
	// measure sets a distance for each row, or NaN if it has none. One above the limit may be any that is too.
	// It is safe for concurrent use.
	measure func(ctx context.Context, distances []float64, rows []Cell, limit float64)
	// costly is set if rows are to be measured one by one, each with the latest limit.
	costly bool
	// within is the greatest distance that is wanted.
	within float64
}

func (g *gauge[Cell]) one(ctx context.Context, row []Cell) float64 {
	var distance [1]float64
	g.measure(ctx, distance[:], row, math.Inf(1))
	return distance[0]
}

// tally is what one goroutine has measured.
type tally struct {
	similar.Work
	// unmeasurable counts the rows that had no distance.
	unmeasurable int
	distances    [page.MaxRows]float64
}

// enter measures and offers some rows of a page, which lie end to end.
func (c *contest[Cell]) enter(ctx context.Context, t *tally, pageNumber int, rows uint64, cells []Cell) {
	distances := t.distances[:bits.OnesCount64(rows)]
	c.measure(ctx, distances, cells, c.limit())
	t.DistancesComputed += len(distances)
	for slot := range layer.PageSlots(pageNumber, rows) {
		if math.IsNaN(distances[0]) {
			t.unmeasurable++
		} else {
			c.offer(uint32(slot), distances[0])
		}
		distances = distances[1:]
	}
}

func (c *contest[Cell]) enterRow(ctx context.Context, t *tally, slot layer.Slot, row []Cell) {
	c.enter(ctx, t, slot.Page(), 1<<slot.Row(), row)
}

func (c *contest[Cell]) enterChunk(ctx context.Context, rows *chunk[Cell], width int, among Among) (*tally, error) {
	t := new(tally)
	for i, has := range rows.has {
		number := rows.firstPage + i
		wanted := has & among.rowsOf(number)
		if wanted == 0 {
			continue
		}
		t.NodesRead++
		if wanted == has && !c.costly {
			start := rows.starts[i] * width
			c.enter(ctx, t, number, has, rows.cells[start:start+bits.OnesCount64(has)*width])
			continue
		}
		for slot := range layer.PageSlots(number, wanted) {
			c.enterRow(ctx, t, slot, rows.row(slot, width))
		}
	}
	return t, ctx.Err()
}

// cellsForAllCores is how many cells take longer to measure than other cores take to wake.
const cellsForAllCores = 1 << 18

// scan measures every row that the search is among.
func scan[Cell any](ctx context.Context, s *Search, all chunks[Cell], width int, g gauge[Cell]) (Answer, error) {
	c := newContest(s, g)
	enter := func(rows *chunk[Cell]) (*tally, error) { return c.enterChunk(ctx, rows, width, s.Among) }
	spread := mapInTurn[*chunk[Cell], *tally]
	if g.costly || s.Among.Count*width >= cellsForAllCores {
		spread = pipeline.Map
	}
	answer := Answer{Kind: similar.Scan, Skipped: s.Among.Count}
	for t, err := range spread(all, enter) {
		if err != nil {
			return Answer{}, err
		}
		answer.NodesRead += t.NodesRead
		answer.DistancesComputed += t.DistancesComputed
		answer.Skipped -= t.DistancesComputed - t.unmeasurable
	}
	answer.Matches = c.winners()
	return answer, nil
}

// mapInTurn is pipeline.Map on the caller's goroutine.
func mapInTurn[In, Out any](items iter.Seq2[In, error], work func(In) (Out, error)) iter.Seq2[Out, error] {
	return func(yield func(Out, error) bool) {
		for item, err := range items {
			var result Out
			if err == nil {
				result, err = work(item)
			}
			if !yield(result, err) || err != nil {
				return
			}
		}
	}
}
