package lookup

import (
	"context"
	"iter"
	"slices"

	"plat/features/internal/layer"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// A property index is the slots in the order of their values' keys. It comes in blocks of
// consecutive slots, each sorted by itself. Blocks are built on every core with no merging, hold
// their rows in 16 bits, and bound the cost of folding edits in, whatever the collection's size.
const (
	// BlockPages is how many pages a block spans.
	BlockPages = 512
	blockRows  = BlockPages * page.MaxRows
)

// row is a slot's place in its block.
type row = uint16

func blockOf(s layer.Slot) (number int, r row) { return int(s / blockRows), row(s % blockRows) }

func slotAt(number int, r row) layer.Slot { return layer.Slot(number*blockRows) + layer.Slot(r) }

// Masks has a bit for each slot of a block, by page.
type Masks [BlockPages]uint64

func (m *Masks) has(r row) bool { return m[r/page.MaxRows]>>(r%page.MaxRows)&1 == 1 }
func (m *Masks) set(r row)      { m[r/page.MaxRows] |= 1 << (r % page.MaxRows) }

// Blocks returns how many blocks a layer's indexes have.
func Blocks(l *layer.Layer) int { return (l.Pages() + BlockPages - 1) / BlockPages }

// Keyer gives each feature a key, whose order as bytes is the index's. It must be comparable.
type Keyer interface {
	Name() string
	AppendKey(dst []byte, r page.Record) []byte
}

// ByKey is the recipe for a [Property] index.
type ByKey struct{ Keyer }

// Property is a property index.
type Property struct {
	// blocks has nil for those that an interrupted building did not reach.
	blocks []*block
	bytes  int64
}

// Bytes is about how much memory the index holds.
func (p *Property) Bytes() int64 { return p.bytes }

// Derive builds the blocks that the job does not have, and patches those that have changed.
func (recipe ByKey) Derive(ctx context.Context, job Job) (Index, error) {
	next := &Property{blocks: make([]*block, Blocks(job.Layer))}
	if from, ok := job.From.(*Property); ok {
		copy(next.blocks, from.blocks)
	}
	work := next.takeOutdated(job.Changed)
	done := len(next.blocks) - len(work)
	for _, b := range next.blocks {
		next.bytes += b.bytes()
	}
	derive := func(w blockJob) (blockJob, error) {
		source := keySource{keyer: recipe.Keyer, layer: job.Layer, meter: halt.On(ctx), limit: job.Limit}
		var err error
		if w.block == nil {
			source.read = job.Layer.Skim().Record
			w.block, err = buildBlock(&source, w.number)
		} else {
			source.read = job.Layer.Record
			w.block, err = w.block.patched(&source, w.number, w.changed)
		}
		return w, err
	}
	for w, err := range mapWork(work, len(job.Changed), derive) {
		if err != nil {
			return next, err
		}
		next.blocks[w.number] = w.block
		next.bytes += w.block.bytes()
		done++
		// Blocks differ, so a forecast must be well past the limit.
		forecast := next.bytes * int64(len(next.blocks)) / int64(done)
		if next.bytes > job.Limit || done >= 4 && forecast > 2*job.Limit {
			return nil, &TooLargeError{Bytes: forecast}
		}
	}
	return next, nil
}

// blockJob is a block to patch, or to build if it is nil.
type blockJob struct {
	number  int
	block   *block
	changed []row
}

// takeOutdated lists the work that there is, and leaves only the blocks that need none.
func (p *Property) takeOutdated(changed []layer.Slot) []blockJob {
	changed = slices.Compact(slices.Sorted(slices.Values(changed)))
	var work []blockJob
	for number, b := range p.blocks {
		var rows []row
		for len(changed) > 0 {
			in, r := blockOf(changed[0])
			if in != number {
				break
			}
			rows = append(rows, r)
			changed = changed[1:]
		}
		if b == nil || len(rows) > 0 {
			work = append(work, blockJob{number: number, block: b, changed: rows})
			p.blocks[number] = nil
		}
	}
	return work
}

// mapWork spreads the work over the cores, unless it is less than waking them.
func mapWork(work []blockJob, changes int, do func(blockJob) (blockJob, error)) iter.Seq2[blockJob, error] {
	builds := slices.ContainsFunc(work, func(w blockJob) bool { return w.block == nil })
	if builds || changes > maxPatches {
		return pipeline.Map(pipeline.Items(slices.Values(work)), do)
	}
	return func(yield func(blockJob, error) bool) {
		for _, w := range work {
			if !yield(do(w)) {
				return
			}
		}
	}
}

// keySource reads one goroutine's keys.
type keySource struct {
	keyer Keyer
	layer *layer.Layer
	read  func(layer.Slot) (page.Record, error)
	meter halt.Meter
	limit int64
}

// maxBlockText keeps a block's offsets within 32 bits.
const maxBlockText = 1 << 30

// appendKey appends the key of the feature in a slot.
func (s *keySource) appendKey(text []byte, slot layer.Slot) ([]byte, error) {
	r, err := s.read(slot)
	if err != nil {
		return nil, err
	}
	if s.meter.Stops(halt.FeatureSteps(r.Bytes())) {
		return nil, s.meter.Err()
	}
	text = s.keyer.AppendKey(text, r)
	if size := int64(len(text)); size > min(s.limit, maxBlockText) {
		return nil, &TooLargeError{Bytes: 2 * max(size, s.limit)}
	}
	return text, nil
}
