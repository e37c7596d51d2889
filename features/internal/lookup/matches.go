package lookup

import (
	"slices"
	"sort"

	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/internal/halt"
)

// Matches is the features whose keys are in a set. Finding it reads no feature and
// visits no match. It is safe for concurrent use.
type Matches struct {
	// blocks has those with a match. places has each block's place there, from 1, or 0.
	blocks []blockMatches
	places []uint32
	count  int
}

type blockMatches struct {
	*block
	number int
	// spans has the codes that match, in order, and patched the stale rows that do.
	spans   []span
	patched []row
	count   int
}

// span is the codes from one up to another.
type span struct {
	from, to uint16
}

// seekSteps is the work of a binary search of a dictionary.
const seekSteps = 32

// Match finds the features with the keys. The result means nothing if the meter stops.
func (p *Property) Match(m *halt.Meter, keys keyset.Set) *Matches {
	found := &Matches{places: make([]uint32, len(p.blocks))}
	var spans []span
	for number, b := range p.blocks {
		before := len(spans)
		spans = b.appendSpans(m, spans, keys)
		in := blockMatches{block: b, number: number, spans: spans[before:len(spans):len(spans)]}
		in.tally(keys)
		if in.count > 0 {
			found.blocks = append(found.blocks, in)
			found.places[number] = uint32(len(found.blocks))
			found.count += in.count
		}
	}
	return found
}

// in returns nil for a block with no match.
func (m *Matches) in(number int) *blockMatches {
	if m.places[number] == 0 {
		return nil
	}
	return &m.blocks[m.places[number]-1]
}

// appendSpans leaps by turns through the ranges and the dictionary, so that the shorter sets the cost.
func (d *dictionary) appendSpans(m *halt.Meter, spans []span, keys keyset.Set) []span {
	at := 0
	for len(keys) > 0 && !m.Stops(seekSteps) {
		from := d.seek(at, keys[0].From)
		if from == d.len() {
			break
		}
		at = from
		if string(d.key(from)) < keys[0].To {
			at = d.seekAfter(from, keys[0].To)
			spans = append(spans, span{from: uint16(from), to: uint16(at)})
		}
		keys = keys[1:]
		if len(keys) > 1 && at < d.len() {
			keys = keys.From(d.key(at))
		}
	}
	return spans
}

func (in *blockMatches) tally(keys keyset.Set) {
	for _, s := range in.spans {
		in.count += len(in.rowsOf(int(s.from), int(s.to)))
	}
	for _, r := range in.stale {
		if in.spansHave(in.codeOf(r)) {
			in.count--
		}
	}
	for _, p := range in.patches {
		if keys.Has(p.key) {
			in.patched = append(in.patched, p.row)
		}
	}
	slices.Sort(in.patched)
	in.count += len(in.patched)
}

func (in *blockMatches) spansHave(c code) bool {
	spans := in.spans
	if len(spans) > 1 {
		spans = spans[sort.Search(len(spans), func(i int) bool { return spans[i].to > c }):]
	}
	return len(spans) > 0 && spans[0].from <= c && c < spans[0].to
}

// Count returns the number of matches.
func (m *Matches) Count() int { return m.count }

// CountIn returns the number of matches in a block.
func (m *Matches) CountIn(number int) int {
	if in := m.in(number); in != nil {
		return in.count
	}
	return 0
}

// Has reports whether the feature in a slot matches.
func (m *Matches) Has(slot layer.Slot) bool {
	number, r := blockOf(slot)
	in := m.in(number)
	if in == nil {
		return false
	}
	if in.outdates(r) {
		_, found := slices.BinarySearch(in.patched, r)
		return found
	}
	return in.spansHave(in.codeOf(r))
}

// Mark sets the bits of a block's matches.
func (m *Matches) Mark(number int, masks *Masks) {
	if in := m.in(number); in != nil {
		in.each(masks.set)
	}
}

// Slots lists the matches, in no order.
func (m *Matches) Slots() []layer.Slot {
	slots := make([]layer.Slot, 0, m.count)
	for i := range m.blocks {
		in := &m.blocks[i]
		in.each(func(r row) { slots = append(slots, slotAt(in.number, r)) })
	}
	return slots
}

func (in *blockMatches) each(visit func(row)) {
	for _, s := range in.spans {
		for _, r := range in.rowsOf(int(s.from), int(s.to)) {
			if !in.outdates(r) {
				visit(r)
			}
		}
	}
	for _, r := range in.patched {
		visit(r)
	}
}
