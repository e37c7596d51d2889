package features

import (
	"errors"
	"fmt"

	"plat/internal/store/page"
)

// Rewriting a page for each edit would cost twenty times the edit's size. So an
// edit is made durable in the journal, its page is kept in memory, and a
// checkpoint stores many edits' pages at once. A journal record is a list of rows:
//
//	sequence (8) | generation (8) | slot (4) | size (4) | a page with that one row
const journalRowHeader = 24

// journalRow is one row as an edit left it.
type journalRow struct {
	slot slot
	body []byte
}

// takeJournalRows appends the rows that the draft has set since it was last asked.
func (d *draft) takeJournalRows(record []byte, sequence uint64) []byte {
	for _, row := range d.unjournaled {
		record = le.AppendUint64(le.AppendUint64(record, sequence), d.number)
		record = append(le.AppendUint32(le.AppendUint32(record, uint32(row.slot)), uint32(len(row.body))), row.body...)
	}
	d.unjournaled = d.unjournaled[:0]
	return record
}

// replayJournal applies the edits that the stored heads do not include.
func (db *DB) replayJournal(s *state) error {
	stored, drafts := map[uint64]*Collection{}, map[*Collection]*draft{}
	for _, c := range s.collections {
		stored[c.number] = c
	}
	for record, err := range db.journal.Replay() {
		if err != nil {
			return err
		}
		for len(record) > 0 {
			sequence, c, at := le.Uint64(record), stored[le.Uint64(record[8:])], slot(le.Uint32(record[16:]))
			body := record[journalRowHeader:][:le.Uint32(record[20:])]
			record, s.sequence = record[journalRowHeader+len(body):], max(s.sequence, sequence)
			if c == nil || sequence <= c.head.Sequence {
				continue
			} else if c.unreplayed = c.damage != nil; c.unreplayed {
				continue
			}
			if drafts[c] == nil {
				drafts[c] = c.revise()
			}
			if err := drafts[c].replay(sequence, at, body); err != nil {
				c.damage, c.unreplayed = damaged(c.name, fmt.Errorf("edit %d cannot be applied: %w", sequence, err)), true
				db.log.Error("cannot open a collection", "error", c.damage)
			}
		}
	}
	for c, d := range drafts {
		if c.damage == nil {
			s.collections[c.name] = d.hold()
			db.reclaimer.retire(nil, d.replaced)
		}
	}
	return nil
}

func (d *draft) replay(sequence uint64, at slot, body []byte) error {
	p, err := page.Decode(body)
	if err != nil {
		return err
	}
	if rows, err := d.rows(at.page()); err == nil && (at.page() > d.head.Pages || at.row() > len(rows)) {
		return errors.New("the rows before it are missing")
	}
	d.head.Sequence = sequence
	return d.setRecord(at, p.Record(0))
}
