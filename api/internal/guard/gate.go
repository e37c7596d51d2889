package guard

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"plat/api/internal/problem"
)

// maxWait is how long a request queues at a gate.
const maxWait = 10 * time.Second

// Gate bounds one kind of heavy work, and the queue for it.
type Gate struct {
	work       string
	slots      chan struct{}
	maxWaiting int64
	waiting    atomic.Int64
}

func newGate(work string, maxRunning, maxWaiting int) *Gate {
	return &Gate{work: work, slots: make(chan struct{}, maxRunning), maxWaiting: int64(maxWaiting)}
}

// Enter waits for a slot, which Leave gives back.
func (g *Gate) Enter(ctx context.Context) error {
	select {
	case g.slots <- struct{}{}:
		return nil
	default:
	}

	place := g.waiting.Add(1)
	defer g.waiting.Add(-1)
	if place > g.maxWaiting {
		return g.busy()
	}
	select {
	case g.slots <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(maxWait):
		return g.busy()
	}
}

func (g *Gate) busy() error {
	return problem.New(http.StatusServiceUnavailable,
		"the server is busy with %d %s, its limit; try again shortly", cap(g.slots), g.work)
}

// Leave gives back a slot.
func (g *Gate) Leave() { <-g.slots }

// Work names what passes the gate, in the plural.
func (g *Gate) Work() string { return g.work }

// Running returns how many slots are taken.
func (g *Gate) Running() int { return len(g.slots) }

// Waiting returns the length of the queue.
func (g *Gate) Waiting() int { return int(g.waiting.Load()) }

// Gates has one gate for each kind of work, so that a flood of one leaves room for the others.
type Gates struct {
	Imports, Joins, Exports, Tiles *Gate
	// Copies is for the exports that need a database of their own, and the memory for it.
	Copies *Gate
}

// NewGates takes how many of each may run at once. Exports get as many slots as joins.
func NewGates(imports, joins, tiles int) Gates {
	return Gates{
		Imports: newGate("imports", imports, 4*imports),
		Joins:   newGate("joins", joins, 4*joins),
		Exports: newGate("exports", joins, 4*joins),
		Copies:  newGate("copies for PMTiles", 1, joins),
		// A map asks for dozens of tiles at once, and does not ask again.
		Tiles: newGate("uncached tiles", tiles, 64*tiles),
	}
}

// All lists the gates.
func (g Gates) All() []*Gate { return []*Gate{g.Imports, g.Joins, g.Exports, g.Copies, g.Tiles} }
