// Package journal is the log that makes small writes durable before they reach the store.
//
// It has two files, which take turns. Records go to one while their owner stores
// what the other holds, and then that one is emptied.
package journal

import (
	"slices"

	"plat/internal/fault"
	"plat/internal/store/format"
)

// Journal makes small writes durable with one append. Each record must start with
// a little-endian number of 8 bytes, higher than that of the record before it.
//
// It is for one goroutine at a time, except that Prepare and Trim may run beside Append.
type Journal struct {
	// active takes the records. Any that spare has are earlier.
	active, spare *part
}

// At returns the journal of a data folder that the caller holds. It must be read before it is written.
func At(dir string) *Journal {
	engine := format.EnginePath(dir)
	return &Journal{
		active: partAt(engine, "JOURNAL", "EDITS.WITNESS"),
		spare:  partAt(engine, "JOURNAL2", "EDITS2.WITNESS"),
	}
}

// Close cannot lose anything, since each append was synced.
func (j *Journal) Close() {
	j.active.close()
	j.spare.close()
}

// Contents is what a journal holds.
type Contents struct {
	// Records has every sound record, in order.
	Records [][]byte
	// Damage is set if any are missing. The journal must then not be written.
	Damage error
	// Torn is set if the last acknowledged record is there only in part.
	// A disk that loses power can do that, and so it is not taken for damage.
	Torn bool
}

// Read returns an error only if the files cannot be read.
func (j *Journal) Read() (Contents, error) {
	later, err := j.active.read()
	if err != nil {
		return Contents{}, err
	}
	earlier, err := j.spare.read()
	if err != nil {
		return Contents{}, err
	}
	if later.precedes(earlier) {
		earlier, later = later, earlier
		j.active, j.spare = j.spare, j.active
	}
	all := Contents{Records: slices.Concat(earlier.Records, later.Records), Torn: earlier.Torn || later.Torn}
	switch {
	case earlier.Damage != nil:
		all.Damage = earlier.Damage
	case later.Damage != nil:
		all.Damage = later.Damage
	case earlier.Torn && earlier.Records != nil:
		all.Damage = fault.New(fault.ErrDamaged, "%s is cut off or damaged at its end", j.spare.name())
	}
	return all, nil
}

// Append makes a record durable. After [fault.ErrNoSpace] or [fault.ErrUnavailable] the journal is as it was.
func (j *Journal) Append(record []byte) error { return j.active.append(record) }

// Empty reports whether there is nothing to trim, now or after a turn.
func (j *Journal) Empty() bool { return j.active.size == 0 && j.spare.size == 0 }

// Prepare does the slow part of the next Turn.
func (j *Journal) Prepare() {
	if j.spare.size == 0 {
		_ = j.spare.openForWriting() // Turn meets the same error.
	}
}

// Turn sets aside the records so far, for Trim. It does nothing while earlier ones
// are still set aside, or if it is short of space or descriptors.
func (j *Journal) Turn() error {
	if j.spare.size > 0 || j.active.size == 0 {
		return nil
	}
	if err := j.spare.openForWriting(); err != nil {
		return unlessShortage(err)
	}
	if err := j.active.seal(); err != nil {
		return unlessShortage(err)
	}
	j.active, j.spare = j.spare, j.active
	return nil
}

// Trim removes the records that are set aside. It leaves them, and they then
// do no harm, if it is short of space or descriptors.
func (j *Journal) Trim() error { return unlessShortage(j.spare.clear()) }

// Clear is Trim for all the records.
func (j *Journal) Clear() error {
	if err := j.spare.clear(); err != nil {
		return unlessShortage(err)
	}
	return unlessShortage(j.active.clear())
}
