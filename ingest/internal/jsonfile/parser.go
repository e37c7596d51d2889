package jsonfile

import (
	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

// Parser reads what features have alike in every JSON format. It reuses its buffers from one to the next.
type Parser struct {
	jsonscan.Scanner
	Recoder Recoder
	// Properties are the present feature's.
	Properties []byte
	// Measures is set once an M value has been left out of the present feature.
	Measures bool

	// kind is the kind of error that Err stands for, or nil for plainly invalid input.
	kind    error
	skipped []byte
}

// Forget clears all that was read of the last feature. It does not move the scanner.
func (p *Parser) Forget() {
	p.Recoder.Reset()
	p.Properties = append(p.Properties[:0], "null"...)
	p.Measures = false
	p.NotFinite = 0
	p.kind = nil
}

// Skip reads past a value and returns it without white space, until the next call. After an error it means nothing.
func (p *Parser) Skip() props.Value {
	notFinite := p.NotFinite
	// As two statements, this would be too large to inline.
	p.skipped, p.NotFinite = p.AppendValue(p.skipped[:0]), notFinite
	return p.skipped
}

// ReadID reads a feature's id.
func (p *Parser) ReadID() features.ID {
	p.Peek()
	start := p.At
	value := p.Skip()
	if p.Err != nil {
		return features.ID{}
	}
	id, err := chunk.ParseID(p.Recoder.ToUTF8(value))
	if err != nil {
		p.At = start
		p.Fail("%v", err)
	}
	return id
}

// ReadProperties reads an object or null into Properties.
func (p *Parser) ReadProperties() {
	p.Peek()
	start := p.At
	p.Properties = p.AppendValue(p.Properties[:0])
	switch kind := props.Value(p.Properties).Type(); {
	case p.Err != nil || kind == props.Object || kind == props.Null:
	case string(p.Properties) == "[]": // PHP's spelling of an empty object.
		p.Properties = append(p.Properties[:0], "{}"...)
	default:
		p.At = start
		p.Fail("the properties must be an object or null, not a JSON %s", kind)
	}
}

// FailAs is Fail for an error whose kind must not be lost.
func (p *Parser) FailAs(kind, cause error) {
	if p.Err == nil {
		p.kind = kind
	}
	p.Fail("%v", cause)
}

// Failure returns Err with its kind, and its place in a file where the text is at base.
func (p *Parser) Failure(base int64) error {
	kind := p.kind
	if kind == nil {
		kind = fault.ErrInvalid
	}
	return fault.New(kind, "%w", Located(&p.Scanner, base))
}

// Notes are a feature's properties in UTF-8, and what was changed in reading it.
type Notes struct {
	Properties []byte
	Measures   bool

	notFinite bool
	text      Recoder
}

// Notes returns the present feature's. There must be no error.
func (p *Parser) Notes() Notes {
	p.Properties = p.Recoder.ToUTF8(p.Properties)
	return Notes{Properties: p.Properties, Measures: p.Measures, notFinite: p.NotFinite > 0, text: p.Recoder}
}

// Report warns of the changes. If the text cannot be read, it fails the batch and returns false.
func (n *Notes) Report(batch *chunk.Batch) bool {
	if n.Measures {
		batch.Warn(chunk.Measures)
	}
	if n.notFinite {
		batch.Warn(chunk.NotFinite)
	}
	return n.text.report(batch)
}

// Finish brings Properties to UTF-8 and warns of what was changed in the present feature.
// If the feature cannot be added, it rejects it and returns false.
func (p *Parser) Finish(batch *chunk.Batch) bool {
	if p.Err != nil {
		batch.Reject(p.Failure(batch.Place.Offset))
		return false
	}
	notes := p.Notes()
	return notes.Report(batch)
}

// CountVertices fails if the present feature has too many. It is for each turn of a loop that adds some.
func (p *Parser) CountVertices(count int) {
	if count > geo.MaxVertices {
		p.FailAs(fault.ErrTooLarge, mend.TooManyVertices())
	}
	p.Watch()
}
