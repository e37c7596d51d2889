package statistics

import (
	"bytes"
	"iter"

	"plat/features/internal/cql2"
	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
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

// distributionOf uses the subject's index, unless the features are few or it does not fit.
func distributionOf(p *query.Planner, subject cql2.Subject, chosen *query.Subset) (distribution, error) {
	if chosen.Count > p.TooFewToBuild() {
		index, err := p.Index(subject, true)
		if err != nil {
			return distribution{}, err
		}
		if index != nil {
			return distributionIn(p, index, subject, chosen), nil
		}
	}
	t := tallying{planner: p, subject: subject, chosen: chosen, room: query.RoomIn(chosen.Layer)}
	first, err := t.pass()
	if err != nil {
		return distribution{}, err
	}
	passes := func(yield func([]tally, error) bool) {
		more := yield(first, nil)
		for more && t.upTo != nil {
			tallies, err := t.pass()
			more = yield(tallies, err) && err == nil
		}
	}
	return distribution{numbers: t.numbers, tallies: pipeline.Flatten(passes)}, nil
}

func distributionIn(p *query.Planner, index *lookup.Property, subject cql2.Subject, chosen *query.Subset) distribution {
	p.Trace.UseIndexOf(subject)
	if chosen.IsAll() {
		p.Trace.DriveBy(query.ByProperty)
	}
	d := distribution{numbers: chosen.CountAmong(&p.Meter, index, cql2.NumberKeys)}
	d.tallies = func(yield func(tally, error) bool) {
		var present tally
		for run := range index.Runs(keyset.Range{To: keyset.After(cql2.NullKey)}, false) {
			if p.Meter.Stops(query.CompareSteps + run.Len()) {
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
		if err := p.Meter.Err(); err != nil || present.count > 0 {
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

func (t *tally) addRun(run *lookup.Run, chosen *query.Subset) {
	if chosen.IsAll() {
		t.add(run.Slot(0))
		t.count += run.Len() - 1
		return
	}
	for i := range run.Len() {
		if slot := run.Slot(i); chosen.Has(slot) {
			t.add(slot)
		}
	}
}

// tallyBytes is about what a tally takes in a map, besides its key.
const tallyBytes = 96

// tallying counts keys by reading the features. If they outgrow its room, it takes them in several passes.
type tallying struct {
	planner *query.Planner
	subject cql2.Subject
	chosen  *query.Subset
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
	t.planner.Trace.CountReads(t.chosen.Count)
	var key []byte
	for slot := range t.chosen.Slots() {
		r, err := query.Read(&t.planner.Meter, t.chosen.Layer, slot)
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
	byKey := func(a, b tally) int { return bytes.Compare(a.key, b.key) }
	err := halt.Sort(&t.planner.Meter, all, query.CompareSteps, byKey)
	return all, err
}
