package thin

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// crowded is the size of collection from which several cores pay.
	crowded     = 50_000
	mostWorkers = 4
	strips      = 12
)

// surveyInStrips surveys a frame, on several cores if it may be crowded. Each has
// its own cells, and offers commute, so merging them gives what one core would.
func (c *Chooser) surveyInStrips(frame int) {
	window, workers := c.cells.frame.Window, min(runtime.GOMAXPROCS(0), mostWorkers)
	if c.Match != nil || workers == 1 || c.Tree.Len() < crowded {
		c.survey(frame, window)
		return
	}
	bounds, _ := c.Tree.Bounds()
	west, east := max(window.MinX, float64(bounds.MinX)), min(window.MaxX, float64(bounds.MaxX))
	var next atomic.Int32
	work := func(w *Chooser) {
		for i := next.Add(1); i <= strips && west <= east && w.err == nil; i = next.Add(1) {
			strip := window
			strip.MinX = west + (east-west)*float64(i-1)/strips
			if i < strips {
				strip.MaxX = west + (east-west)*float64(i)/strips
			}
			w.survey(frame, strip)
		}
	}
	for len(c.partners) < workers-1 {
		c.partners = append(c.partners, new(Chooser))
	}
	var running sync.WaitGroup
	for _, p := range c.partners {
		p.start(c.ctx, c.Source)
		p.cells.reset(c.cells.frame, c.cells.size)
		clear(p.alike)
		running.Go(func() { work(p) })
	}
	work(c)
	running.Wait()
	for _, p := range c.partners {
		c.merge(p)
	}
}

func (c *Chooser) merge(p *Chooser) {
	for _, i := range p.cells.used {
		cell := &p.cells.all[i]
		c.cells.offerTo(int(i), cell.reach, cell.holder, cell.rank)
	}
	for _, choice := range p.choices {
		reach, _ := c.cells.place(choice.Entry.Box)
		c.keep(choice.Entry, choice.Frame, reach)
	}
	c.err = cmp.Or(c.err, p.err)
	p.Release()
}
