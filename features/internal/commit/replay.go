package commit

import (
	"encoding/binary"
	"fmt"

	"plat/features/internal/layer"
)

// Rewriting a page for each edit would cost twenty times the edit's size. So an
// edit is made durable in the journal, its page is kept in memory, and a
// checkpoint stores many edits' pages at once. A journal record is a list of rows:
//
//	sequence (8) | generation (8) | slot (4) | size (4) | a page with that one row
const journalRowHeader = 24

var le = binary.LittleEndian

type journalRow struct {
	sequence, generation uint64
	edit                 layer.Edit
}

func (row journalRow) appendTo(record []byte) []byte {
	record = le.AppendUint64(record, row.sequence)
	record = le.AppendUint64(record, row.generation)
	record = le.AppendUint32(record, uint32(row.edit.Slot))
	record = le.AppendUint32(record, uint32(len(row.edit.Body)))
	return append(record, row.edit.Body...)
}

// cutJournalRow reads the first row of a record that has passed its checksum.
func cutJournalRow(record []byte) (row journalRow, rest []byte) {
	end := journalRowHeader + int(le.Uint32(record[20:]))
	row.sequence = le.Uint64(record)
	row.generation = le.Uint64(record[8:])
	row.edit.Slot = layer.Slot(le.Uint32(record[16:]))
	row.edit.Body = record[journalRowHeader:end]
	return row, record[end:]
}

// replay applies the journal's rows to the stored layers.
type replay struct {
	byGeneration map[uint64]*layer.Layer
	drafts       map[*layer.Layer]*layer.Draft
}

// replayJournal applies the edits that the stored heads do not include, and returns the highest change that it met.
func (c *Committer) replayJournal(all layers) (uint64, error) {
	r := replay{byGeneration: map[uint64]*layer.Layer{}, drafts: map[*layer.Layer]*layer.Draft{}}
	for _, l := range all {
		r.byGeneration[l.Head().Generation] = l
	}
	var highest uint64
	for record, err := range c.journal.Replay() {
		if err != nil {
			return 0, err
		}
		for len(record) > 0 {
			var row journalRow
			row, record = cutJournalRow(record)
			highest = max(highest, row.sequence)
			r.apply(row)
		}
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
