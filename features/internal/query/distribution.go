package query

import (
	"bytes"
	"iter"
	"math/bits"

	"plat/features/internal/cql2"
	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/halt"
	"plat/internal/pipeline"
)

// tally is the features that share a key: how many, and the first.
type tally struct {
	key   []byte
	count int
	first layer.Slot
}

// distribution is a subject's values over some features.
type distribution struct {
	// numbers counts the features that have a number.
	numbers int
	// tallies come in the order of their keys.
	tallies iter.Seq2[tally, error]
}

// distribution uses the subject's index, unless the features are few or it does not fit.
func (p *planner) distribution(subject cql2.Subject, chosen *subset) (distribution, error) {
	if p.worthBuilding(chosen.count) {
		index, err := p.index(subject, true)
		if err != nil {
			return distribution{}, err
		}
		if index != nil {
			return p.distributionIn(index, subject, chosen), nil
		}
	}
	t := tallying{planner: p, subject: subject, chosen: chosen, room: roomIn(p.layer)}
	first, err := t.pass()
	if err != nil {
		return distribution{}, err
	}
	passes := func(yield func([]tally, error) bool) {
		for tallies, err := first, error(nil); yield(tallies, err) && err == nil && t.upTo != nil; {
			tallies, err = t.pass()
		}
	}
	return distribution{numbers: t.numbers, tallies: pipeline.Flatten(passes)}, nil
}

func (p *planner) distributionIn(index *lookup.Property, subject cql2.Subject, chosen *subset) distribution {
	p.trace.useIndexOf(subject)
	numbers := &keyed{matches: index.Match(&p.meter, cql2.NumberKeys)}
	d := distribution{numbers: numbers.most()}
	if chosen.masks == nil {
		p.trace.driveBy(byProperty)
	} else {
		d.numbers = 0
		for number, rows := range selectedPages(&p.meter, p.layer, numbers, 0) {
			d.numbers += bits.OnesCount64(rows & chosen.masks[number])
		}
	}
	d.tallies = func(yield func(tally, error) bool) {
		var present tally
		for run := range index.Runs(keyset.Range{To: keyset.After(cql2.NullKey)}, false) {
			if p.meter.Stops(compareSteps + run.Len()) {
				break
			}
			if !bytes.Equal(run.Key, present.key) {
				if present.count > 0 && !yield(present, nil) {
					return
				}
				present = tally{key: run.Key}
			}
			present.addRun(run, chosen)
		}
		if err := p.meter.Err(); err != nil || present.count > 0 {
			yield(present, err)
		}
	}
	return d
}

func (t *tally) add(slot layer.Slot) {
	if t.count == 0 {
		t.first = slot
	}
	t.count++
}

func (t *tally) addRun(run *lookup.Run, chosen *subset) {
	if chosen.masks == nil {
		t.add(run.Slot(0))
		t.count += run.Len() - 1
		return
	}
	for i := range run.Len() {
		if slot := run.Slot(i); chosen.has(slot) {
			t.add(slot)
		}
	}
}

// tallyBytes is about what a tally takes in a map, besides its key.
const tallyBytes = 96

// tallying counts keys by reading the features. If they outgrow its room, it takes them in several passes.
type tallying struct {
	*planner
	subject cql2.Subject
	chosen  *subset
	room    int

	numbers int
	// upTo is the last key of the pass, or nil if that runs to the end.
	upTo  []byte
	found map[string]*tally
	bytes int
}

// pass returns the tallies that follow those of the last pass.
func (t *tallying) pass() ([]tally, error) {
	after := t.upTo
	t.upTo = nil
	t.found = map[string]*tally{}
	t.bytes = 0
	t.numbers = 0
	t.trace.countReads(t.chosen.count)
	var key []byte
	for slot := range t.chosen.slots() {
		r, err := read(&t.meter, t.layer, slot)
		if err != nil {
			return nil, err
		}
		key = t.subject.AppendKey(key[:0], r)
		if cql2.NumberKeys.Has(key) {
			t.numbers++
		}
		if bytes.Compare(key, after) <= 0 || t.upTo != nil && bytes.Compare(key, t.upTo) > 0 {
			continue
		}
		if err := t.add(key, slot); err != nil {
			return nil, err
		}
	}
	return t.sorted()
}

func (t *tallying) add(key []byte, slot layer.Slot) error {
	known := t.found[string(key)]
	if known == nil {
		known = &tally{key: bytes.Clone(key)}
		t.found[string(key)] = known
		t.bytes += tallyBytes + 2*len(key)
	}
	known.add(slot)
	if t.bytes <= t.room || len(t.found) < 2 {
		return nil
	}
	// The later half is left for another pass.
	all, err := t.sorted()
	if err != nil {
		return err
	}
	kept := len(all) / 2
	t.upTo = all[kept-1].key
	for _, dropped := range all[kept:] {
		delete(t.found, string(dropped.key))
		t.bytes -= tallyBytes + 2*len(dropped.key)
	}
	return nil
}

func (t *tallying) sorted() ([]tally, error) {
	all := make([]tally, 0, len(t.found))
	for _, each := range t.found {
		all = append(all, *each)
	}
	err := halt.Sort(&t.meter, all, compareSteps, func(a, b tally) int { return bytes.Compare(a.key, b.key) })
	return all, err
}
