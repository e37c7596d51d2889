// Package chunk is what the format readers have in common. A reader cuts its
// file into jobs; each job, on any core, parses its part into a Batch, which
// finishes every feature the same way whatever the format.
package chunk

import "fmt"

// MaxFeatureBytes is the most that one feature may take in a file.
const MaxFeatureBytes = 512 << 20

// Stream is a file being read.
type Stream interface {
	// Next returns the next job, or io.EOF.
	Next() (Job, error)
}

// Job parses one part of a file.
type Job struct {
	// Parse may be called only once: it gives up the part's buffer.
	Parse func(*Batch)
	// Features is how many the part is likely to hold.
	Features int
	// Lone is set if the whole file is one feature, in no collection.
	Lone bool
}

// Place is where in a file a feature stands.
type Place struct {
	// Unit is "feature", "record" or "line"; Number counts from 1.
	Unit   string
	Number int
	// Offset is in bytes, or negative if it would not help.
	Offset int64
}

// Line is the place of a line of text.
func Line(number int) Place { return Place{Unit: "line", Number: number, Offset: -1} }

func (p Place) String() string {
	if p.Offset < 0 {
		return fmt.Sprintf("%s %d", p.Unit, p.Number)
	}
	return fmt.Sprintf("%s %d at byte %d", p.Unit, p.Number, p.Offset)
}
