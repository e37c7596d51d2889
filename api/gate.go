package api

import (
	"context"
	"net/http"
	"slices"
	"sync/atomic"
	"time"
)

// maxWait is how long a request queues at a gate.
const maxWait = 10 * time.Second

// gate bounds one kind of heavy work, and the queue for it.
type gate struct {
	work    string
	slots   chan struct{}
	queue   int64
	waiting atomic.Int64
}

func newGate(work string, running, queue int) *gate {
	return &gate{work: work, slots: make(chan struct{}, running), queue: int64(queue)}
}

// enter waits for a slot, which leave gives back.
func (g *gate) enter(ctx context.Context) error {
	select {
	case g.slots <- struct{}{}:
		return nil
	default:
	}
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) <= g.queue {
		select {
		case g.slots <- struct{}{}:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(maxWait):
		}
	}
	return statusError(http.StatusServiceUnavailable, "the server is busy with %d %s, its limit; try again shortly", cap(g.slots), g.work)
}

func (g *gate) leave() { <-g.slots }

// gates has one gate for each kind of work, so that a flood of one leaves room for the others.
type gates struct {
	imports, joins, exports, tiles *gate
}

func newGates(o *Options) gates {
	return gates{
		imports: newGate("imports", o.MaxImports, 4*o.MaxImports),
		joins:   newGate("joins", o.MaxJoins, 4*o.MaxJoins),
		exports: newGate("exports", o.MaxJoins, 4*o.MaxJoins),
		// A map asks for dozens of tiles at once, and does not ask again.
		tiles: newGate("uncached tiles", o.MaxRenders, 64*o.MaxRenders),
	}
}

// enter takes a slot until the request ends, unless it has one at that gate.
func (c *call) enter(g *gate) error {
	if slices.Contains(c.held, g) {
		return nil
	}
	err := g.enter(c.ctx)
	if err == nil {
		c.held = append(c.held, g)
	}
	return err
}

// behind makes a handler pass a gate first.
func behind(g *gate, handle func(*call) error) func(*call) error {
	return func(c *call) error {
		if err := c.enter(g); err != nil {
			return err
		}
		return handle(c)
	}
}

// admitTile applies the gate and the timeout to drawing alone, so that cached tiles pay for neither.
func (s *Server) admitTile(ctx context.Context) (_ context.Context, done func(), err error) {
	if err := s.gates.tiles.enter(ctx); err != nil {
		return nil, nil, err
	}
	ctx, release := s.withQueryTimeout(ctx)
	return ctx, func() { release(); s.gates.tiles.leave() }, nil
}
