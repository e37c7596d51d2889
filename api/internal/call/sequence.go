package call

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"time"

	"plat/api/internal/guard"
	"plat/api/internal/problem"
	"plat/internal/fault"
	"plat/internal/receipt"
)

const (
	sequenceHeader = "Plat-Sequence"
	// afterParam is taken by every read.
	afterParam = "after"
	// maxWait is the longest that it holds one up.
	maxWait = 10 * time.Second
)

// sequenceText is a header's value, kept since most answers have the same.
type sequenceText struct {
	sequence uint64
	value    []string
}

// reflect tells the client the last change that the answer reflects.
func (c *Call) reflect(sequence uint64) {
	text := c.service.lastSequence.Load()
	if text == nil || text.sequence != sequence {
		text = &sequenceText{sequence, []string{strconv.FormatUint(sequence, 10)}}
		c.service.lastSequence.Store(text)
	}
	c.Writer.Header()[sequenceHeader] = text.value
}

// startSequence sets the header, which a snapshot or a write then makes exact.
func (c *Call) startSequence() {
	c.reflect(c.service.DB.Sequence())
	if c.needs == guard.Write {
		c.Context = receipt.Ask(c.Context, c.reflect)
	}
}

// CatchUp waits for the change that the parameter after names, if any. It must come before Snapshot.
func (c *Call) CatchUp() error {
	p := &c.Query
	if !p.Has(afterParam) && !p.Has(ownPrefix+afterParam) {
		return nil
	}
	if slices.Contains(p.others, afterParam) && !c.hasProperty(afterParam) {
		p.others = slices.DeleteFunc(p.others, func(name string) bool { return name == afterParam })
	}
	name := p.Own(afterParam)
	if !p.Has(name) {
		return p.Err()
	}
	sequence, err := strconv.ParseUint(p.Text(name), 10, 64)
	if err != nil {
		return fault.Invalid("%s is %.40q; it must be the number in a %s header", name, p.Text(name), sequenceHeader)
	}
	limit := maxWait
	if c.service.QueryTimeout > 0 {
		limit = min(limit, c.service.QueryTimeout)
	}
	ctx, cancel := context.WithTimeout(c.Context, limit)
	defer cancel()
	err = c.service.DB.Await(ctx, sequence)
	c.reflect(c.service.DB.Sequence())
	if errors.Is(err, context.DeadlineExceeded) {
		return problem.New(http.StatusGatewayTimeout, "after %v this server has applied change %d, and not yet %d",
			limit, c.service.DB.Sequence(), sequence)
	}
	return errors.Join(err, p.Err())
}

// hasProperty looks at the collection in the path as it is now.
func (c *Call) hasProperty(name string) bool {
	snapshot := c.service.DB.Snapshot()
	defer snapshot.Close()
	collection, err := snapshot.Collection(c.CollectionName())
	if err != nil {
		return false
	}
	_, err = collection.Property(name)
	return err == nil
}
