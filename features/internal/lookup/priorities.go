package lookup

import (
	"context"
	"encoding/binary"
	"math"
	"strconv"
	"sync/atomic"

	"plat/features/internal/layer"
	"plat/internal/props"
	"plat/internal/sortable"
	"plat/internal/store/page"
)

// ByPriority is the recipe for the [Priorities] of a property or a measure.
type ByPriority string

// Name is for people.
func (recipe ByPriority) Name() string { return "priority of " + string(recipe) }

// Priorities has a number for each slot, in the order of the values. A page's are read when
// the first is asked for, so a tile pays only for its own part of the map.
type Priorities struct {
	recipe ByPriority
	// blocks are shared by the states in which their pages are the same.
	blocks []*priorityBlock
	pages  int
}

type (
	priorityBlock [BlockPages]atomic.Pointer[priorityPage]
	priorityPage  [page.MaxRows]uint64
)

// Bytes is what the index holds once every page has been asked for.
func (p *Priorities) Bytes() int64 { return 8 * int64(p.pages*page.MaxRows+len(p.blocks)*BlockPages) }

// Derive forgets the pages that have changed, and reads none.
func (recipe ByPriority) Derive(_ context.Context, job Job) (Index, error) {
	next := &Priorities{recipe: recipe, blocks: make([]*priorityBlock, Blocks(job.Layer)), pages: job.Layer.Pages()}
	if next.Bytes() > job.Limit {
		return nil, &TooLargeError{Bytes: next.Bytes()}
	}
	if from, ok := job.From.(*Priorities); ok {
		copy(next.blocks, from.blocks)
	}
	owned := make([]bool, len(next.blocks))
	for _, slot := range job.Changed {
		number := slot.Page() / BlockPages
		if number >= len(next.blocks) || next.blocks[number] == nil {
			continue
		}
		if !owned[number] {
			next.blocks[number] = next.blocks[number].clone()
			owned[number] = true
		}
		next.blocks[number][slot.Page()%BlockPages].Store(nil)
	}
	for number, b := range next.blocks {
		if b == nil {
			next.blocks[number] = new(priorityBlock)
		}
	}
	return next, nil
}

func (b *priorityBlock) clone() *priorityBlock {
	copied := new(priorityBlock)
	for i := range b {
		copied[i].Store(b[i].Load())
	}
	return copied
}

// At returns the number of a slot of the layer that the index was obtained for.
func (p *Priorities) At(l *layer.Layer, slot layer.Slot) (uint64, error) {
	number := slot.Page()
	place := &p.blocks[number/BlockPages][number%BlockPages]
	if known := place.Load(); known != nil {
		return known[slot.Row()], nil
	}
	rows := new(priorityPage)
	skimmer := l.Skim()
	for each := range layer.PageSlots(number, l.LiveRows(number)) {
		r, err := skimmer.Record(each)
		if err != nil {
			return 0, err
		}
		rows[each.Row()] = p.recipe.Of(r)
	}
	place.Store(rows)
	return rows[slot.Row()], nil
}

// Of returns a feature's number. It is 0 for null, an array or an object. Booleans, times and text that
// spells a number count as numbers. Other text is above them all, in the order of its first six bytes.
func (recipe ByPriority) Of(r page.Record) uint64 {
	value := r.Value(string(recipe))
	switch value.Type() {
	case props.Boolean:
		if value[0] == 't' {
			return numberPriority(1)
		}
		return numberPriority(0)
	case props.Integer, props.Number:
		number, _ := strconv.ParseFloat(string(value), 64) // One that is out of range is infinite.
		return numberPriority(number)
	case props.String:
		return textPriority(value.Text())
	}
	return 0
}

func numberPriority(number float64) uint64 { return uint64(sortable.FromFloat(number)) ^ 1<<63 }

func textPriority(text []byte) uint64 {
	if len(text) == 0 {
		return 0
	}
	if moment, _, ok := props.ParseTime(text); ok {
		return numberPriority(float64(moment.UnixMicro()) / 1e6)
	}
	if number, err := strconv.ParseFloat(string(text), 64); err == nil && !math.IsNaN(number) {
		return numberPriority(number)
	}
	var prefix [8]byte
	copy(prefix[2:], text)
	return numberPriority(math.Inf(1)) + binary.BigEndian.Uint64(prefix[:])
}
