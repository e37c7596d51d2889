package commit

import (
	"encoding/binary"
	"fmt"
	"iter"

	"plat/features/internal/commit/journal"
	"plat/features/internal/layer"
	"plat/internal/fault"
)

// Rewriting a page for each edit would cost twenty times the edit's size. So an
// edit is made durable in the journal, its page is kept in memory, and a
// checkpoint stores many edits' pages at once. A journal record is a list of rows:
//
//	sequence (8) | generation (8) | slot (4) | size (4) | a page with that one row
//
// If the size has settingsFlag, the slot is 0 and a head with new settings takes the page's place.
// If the generation is 0, the change's place in a cluster's log (8) does.
const (
	journalRowHeader = 24
	settingsFlag     = 1 << 31
)

var le = binary.LittleEndian

type journalRow struct {
	sequence, generation uint64
	edit                 layer.Edit
}

func placeRow(mark layer.Mark) journalRow {
	return journalRow{sequence: mark.Sequence, edit: layer.Edit{Body: le.AppendUint64(nil, mark.Place)}}
}

func (row journalRow) isPlace() bool { return row.generation == 0 }

func (row journalRow) appendTo(record []byte) []byte {
	size := uint32(len(row.edit.Body))
	if row.edit.Settings {
		size |= settingsFlag
	}
	record = le.AppendUint64(record, row.sequence)
	record = le.AppendUint64(record, row.generation)
	record = le.AppendUint32(record, uint32(row.edit.Slot))
	record = le.AppendUint32(record, size)
	return append(record, row.edit.Body...)
}

// cutJournalRow reads the first row of a record that has passed its checksum.
func cutJournalRow(record []byte) (row journalRow, rest []byte) {
	size := le.Uint32(record[20:])
	end := journalRowHeader + int(size&^settingsFlag)
	row.sequence = le.Uint64(record)
	row.generation = le.Uint64(record[8:])
	row.edit.Slot = layer.Slot(le.Uint32(record[16:]))
	row.edit.Settings = size&settingsFlag != 0
	row.edit.Body = record[journalRowHeader:end]
	return row, record[end:]
}

func rowsOf(records [][]byte) iter.Seq[journalRow] {
	return func(yield func(journalRow) bool) {
		for _, record := range records {
			for len(record) > 0 {
				var row journalRow
				row, record = cutJournalRow(record)
				if !yield(row) {
					return
				}
			}
		}
	}
}

const tornEdits = "the journal's last record is torn, so the very last edits are lost"

// ReplayOverRemains lays whatever is sound in a folder's journal over what is left of its collections.
func ReplayOverRemains(dir string, all []*layer.Remains, report func(problem string)) error {
	contents, err := journal.At(dir).Read()
	if err != nil {
		return err
	}
	if contents.Damage != nil {
		report(contents.Damage.Error())
	}
	if contents.Torn {
		report(tornEdits)
	}
	byGeneration := map[uint64]*layer.Remains{}
	for _, remains := range all {
		byGeneration[remains.Head.Generation] = remains
	}
	for row := range rowsOf(contents.Records) {
		remains := byGeneration[row.generation]
		switch {
		case remains == nil || row.isPlace():
		case !row.edit.Settings:
			remains.Replay(row.sequence, row.edit)
		case row.sequence > remains.Head.Sequence:
			if err := remains.Head.ReplaySettings(row.edit); err != nil {
				report(fmt.Sprintf("the settings of change %d cannot be read", row.sequence))
			}
		}
	}
	return nil
}

// replay applies the journal's rows to the stored layers.
type replay struct {
	byGeneration map[uint64]*layer.Layer
	drafts       map[*layer.Layer]*layer.Draft
}

// replayJournal applies the edits that the stored heads do not include, and returns the last change of all.
func (c *Committer) replayJournal(all layers, stored layer.Mark) (layer.Mark, error) {
	r := replay{byGeneration: map[uint64]*layer.Layer{}, drafts: map[*layer.Layer]*layer.Draft{}}
	headsAreSound := true
	for _, l := range all {
		r.byGeneration[l.Head().Generation] = l
		headsAreSound = headsAreSound && l.Damage() == nil
	}
	contents, err := c.journal.Read()
	if err != nil {
		return layer.Mark{}, err
	}
	if contents.Damage != nil {
		return layer.Mark{}, contents.Damage
	}
	if contents.Torn {
		c.log.Warn(tornEdits, "data", c.dir)
	}
	highest := stored
	for row := range rowsOf(contents.Records) {
		if row.isPlace() {
			if row.sequence == highest.Sequence {
				highest.Place = le.Uint64(row.edit.Body)
			}
			continue
		}
		// A drop or a replace would have stored a later number. In format 1, nothing else shows this loss.
		if headsAreSound && r.byGeneration[row.generation] == nil && row.sequence > stored.Sequence {
			cause := fmt.Errorf("the journal's change %d is to a collection that is missing", row.sequence)
			return layer.Mark{}, fault.Lost(c.dir, cause)
		}
		if row.sequence > highest.Sequence {
			highest = layer.Mark{Sequence: row.sequence}
		}
		r.apply(row)
	}
	for l, d := range r.drafts {
		if l.Damage() == nil {
			all[l.Name()] = d.Hold()
			c.reclaimer.discard(d.Replaced())
		}
	}
	return highest, nil
}

func (r *replay) apply(row journalRow) {
	l := r.byGeneration[row.generation]
	if l == nil || row.sequence <= l.Head().Sequence {
		return
	}
	if err := l.Damage(); err != nil {
		l.MarkUnreplayed(err)
		return
	}
	d := r.drafts[l]
	if d == nil {
		d = l.Revise()
		r.drafts[l] = d
	}
	if err := d.Replay(row.edit); err != nil {
		l.MarkUnreplayed(fmt.Errorf("edit %d cannot be applied: %w", row.sequence, err))
		return
	}
	d.SetSequence(row.sequence)
}
