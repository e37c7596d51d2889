package lookup

import (
	"time"

	"plat/features/internal/layer"
)

const (
	// A refused index is tried again once one in retryShare of the features have changed, and at least retryChanges.
	retryShare   = 16
	retryChanges = 16
	// refusalLife is how long a refusal is kept for an index that nobody is asking for.
	refusalLife = 10 * time.Minute
)

// refusal is why an index could not be built. The zero value is none.
type refusal struct {
	// needs is what the index was found to need, when that was too much.
	needs int64
	// damage is the error of a page that could not be read.
	damage error
	// changes is the end of the refused layer's history.
	changes uint64
	when    time.Time
}

// holdsFor reports whether a layer is too like the refused one to try again.
func (r refusal) holdsFor(l *layer.Layer) bool {
	return l.History().End() < r.changes+uint64(max(retryChanges, l.Len()/retryShare))
}

// refusalOf returns the entry's refusal, if that holds for the layer.
func (c *Cache) refusalOf(e *entry, l *layer.Layer) refusal {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if !e.refusal.holdsFor(l) {
		return refusal{}
	}
	return e.refusal
}

func (c *Cache) refuse(e *entry, l *layer.Layer, why refusal) {
	why.changes = l.History().End()
	why.when = time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.empty(e)
	e.refusal = why
}
