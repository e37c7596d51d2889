package jsonfile

import (
	"io"
	"slices"

	"plat/ingest/internal/chunk"
)

// JobBytes is about how much text one job parses.
const JobBytes = 256 << 10

// Element is the text of one feature, which has not been checked.
type Element struct {
	Text  []byte
	Place chunk.Place
}

// Elements reads values one by one: those of an array, or those that follow each other in a file.
type Elements struct {
	*Cursor
	// Unit is what places call an element, and Count how many have been read.
	Unit  string
	Count int

	// sequence is set if values run to the end of the file, and any array among them stands for its elements.
	sequence bool
	inArray  bool
	sawArray bool
}

// ArrayElements reads the array that comes next.
func ArrayElements(c *Cursor, unit string) *Elements { return &Elements{Cursor: c, Unit: unit} }

// FileElements reads the rest of a file: values, arrays of them, or both.
func FileElements(c *Cursor, unit string) *Elements {
	return &Elements{Cursor: c, Unit: unit, sequence: true}
}

// Next returns an element whose text is good until the next call, or io.EOF.
func (e *Elements) Next() (Element, error) {
	if err := e.Advance(); err != nil {
		return Element{}, err
	}
	place := chunk.Place{Unit: e.Unit, Number: e.Count, Offset: e.Offset()}
	text := e.Value()
	return Element{Text: text, Place: place}, e.Err
}

// Advance moves to the next element, which the caller must then read through the cursor, or returns io.EOF.
func (e *Elements) Advance() error {
	if e.inArray {
		e.inArray = e.More('[')
	} else if !e.sequence && !e.sawArray {
		e.sawArray = true
		e.inArray = e.Enter('[')
	}
	for e.sequence && !e.inArray && e.Peek() == '[' {
		e.sawArray = true
		e.inArray = e.Enter('[')
	}
	found := e.inArray || e.sequence && !e.AtEnd()
	switch {
	case e.Err != nil:
		return e.Err
	case !found:
		return io.EOF
	}
	e.Count++
	return nil
}

// IsLast reports whether the element that has just been read ends its array or file.
func (e *Elements) IsLast() bool { return e.AtEnd() || e.Peek() == ']' }

// Job returns a job that hands each of the next elements to the function that start makes for its batch, or io.EOF.
func (e *Elements) Job(start func(*chunk.Batch) func(text []byte)) (chunk.Job, error) {
	// An element may be as short as {}, and its feature takes far more.
	const leastBytes = 64
	var elements []Element
	var text []byte
	for size := 0; size < JobBytes; {
		element, err := e.Next()
		if err != nil && len(elements) == 0 {
			return chunk.Job{}, err
		}
		if err != nil {
			break // It comes again, after any error in these elements.
		}
		if len(element.Text) > cap(text)-len(text) {
			text = slices.Grow([]byte(nil), max(len(element.Text), min(4*size, JobBytes-size)))
		}
		text = append(text, element.Text...)
		element.Text = text[len(text)-len(element.Text):]
		elements = append(elements, element)
		size += max(len(element.Text), leastBytes)
	}
	lone := e.Count == 1 && !e.sawArray && e.AtEnd() && e.Err == nil
	return chunk.Job{Lone: lone, Features: len(elements), Parse: func(batch *chunk.Batch) {
		parse := start(batch)
		for i := 0; i < len(elements) && batch.Err == nil; i++ {
			batch.Place = elements[i].Place
			parse(elements[i].Text)
		}
	}}, nil
}
