package markup

import (
	"bytes"
	"cmp"
	"io"
	"strings"
	"unicode/utf8"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

// A job is full at jobBytes or at jobElements.
const (
	jobBytes    = 512 << 10
	jobElements = 4096
)

var (
	unexpandedEntities = chunk.Kind{
		Name: "unexpanded-entity",
		Message: "The file declares entities, which are never expanded or fetched: " +
			"in text they stay as written, and any features that they stand for are left out.",
	}
	assumedEncoding = chunk.Kind{
		Name: charset.Assumed.Name,
		Message: "The text is not UTF-8 and names no other encoding, so it was read as Windows-1252; " +
			"if it looks wrong, set encoding.",
	}
)

// Root returns the name of the first element in a file's head, as [Scanner.Key] would, or "" if there is none.
func Root(head []byte) string {
	for {
		if len(head) > 1 && head[0] == '<' && startsName(head[1]) {
			return strings.ToLower(string(local(nameAt(head[1:]))))
		}
		kind, size := lex(head)
		isBlank := kind == characters && len(bytes.TrimSpace(head[:size])) == 0
		if kind != ignored && kind != doctype && !isBlank {
			return ""
		}
		head = head[size:]
	}
}

// Document is a file that is being cut into jobs. Its scanner finds the elements that are features.
type Document struct {
	*Scanner
	input *chunk.Input
	// taken has the elements of the next job, end to end.
	taken    []byte
	elements []element
	weight   int
	// inner is for Read.
	inner *Scanner
}

type element struct {
	end   int
	place chunk.Place
	read  ReadFunc
}

// ReadFunc reads the present element of f's scanner into f.
type ReadFunc func(f *Feature)

// Open decodes a file as its XML declaration says, unless a byte order mark or the user has said.
func Open(in *chunk.Input) (*Document, error) {
	text, err := declaredText(in)
	if err != nil {
		return nil, err
	}
	return &Document{Scanner: newScanner(in.Context, text), input: in, inner: newScanner(in.Context, nil)}, nil
}

func declaredText(in *chunk.Input) (io.Reader, error) {
	head := bytes.TrimSpace(in.Head)
	if in.Decoded || !bytes.HasPrefix(head, []byte("<?xml")) {
		return in.Stream, nil
	}
	declaration, _, _ := bytes.Cut(head, []byte("?>"))
	name := strings.ToLower(string(attribute(declaration, "encoding")))
	// Text that could be read this far is not in 16 or 32 bits, whatever it says.
	if name == "" || strings.HasPrefix(name, "utf") || strings.Contains(name, "ucs") || name == "unicode" {
		return in.Stream, nil
	}
	declared, known := charset.Lookup(name)
	if !known {
		return nil, fault.Invalid("the file declares the encoding %.40q, which is unknown; "+
			"set encoding to a name or code page such as utf-8 or 1251", name)
	}
	if declared.IsUTF8() {
		return in.Stream, nil
	}
	return declared.Declared(in.Stream, in.Warnings), nil
}

// toUTF8 mends an element that is not valid UTF-8, and returns any warning that this calls for.
func (d *Document) toUTF8(raw []byte) ([]byte, *chunk.Kind) {
	if utf8.Valid(raw) {
		return raw, nil
	}
	var evidence charset.Evidence
	evidence.Add(raw)
	found, warning := evidence.Verdict(d.input.Decoded)
	if !found.IsUTF8() {
		warning = &assumedEncoding
	}
	text, _ := found.NewDecoder().Decode(raw)
	return text, warning
}

// Read gives read a scanner of just the element whose start tag has been read, at once and in UTF-8.
func (d *Document) Read(read func(*Scanner)) {
	raw := d.whole()
	if d.err != nil {
		return
	}
	text, warning := d.toUTF8(raw)
	if warning != nil {
		d.input.Warnings.Add(*warning, nil)
	}
	d.inner.reset(text)
	if d.inner.Next() {
		read(d.inner)
	}
	d.Fail(d.inner.Err())
}

// Take adds the element whose start tag has just been read to the next job, as the feature of that unit and number.
// inherited is how many bytes read adds to it from elsewhere.
func (d *Document) Take(unit string, number, inherited int, read ReadFunc) {
	place := chunk.Place{Unit: unit, Number: number, Offset: d.Offset()}
	raw := d.whole()
	if d.err != nil {
		return
	}
	if d.taken == nil && d.base > 0 {
		d.taken = make([]byte, 0, jobBytes+jobBytes/8)
	}
	d.taken = append(d.taken, raw...)
	d.elements = append(d.elements, element{end: len(d.taken), place: place, read: read})
	d.weight += len(raw) + inherited
}

// NextJob calls visit on each start tag until it has taken enough for a job. At the end it returns io.EOF.
func (d *Document) NextJob(visit func()) (chunk.Job, error) {
	for d.weight < jobBytes && len(d.elements) < jobElements && d.Next() {
		visit()
	}
	if d.sawEntities && d.input.Warnings.Find(unexpandedEntities) == nil {
		d.input.Warnings.Add(unexpandedEntities, nil)
	}
	if len(d.elements) == 0 {
		return chunk.Job{}, cmp.Or(d.err, io.EOF)
	}
	text, elements := d.taken, d.elements
	d.taken = nil
	d.elements = nil
	d.weight = 0
	parse := func(batch *chunk.Batch) { d.parse(text, elements, batch) }
	return chunk.Job{Features: len(elements), Parse: parse}, nil
}

// parse runs on any core.
func (d *Document) parse(text []byte, elements []element, batch *chunk.Batch) {
	f := newFeature(batch)
	start := 0
	for i := 0; i < len(elements) && batch.Err == nil; i++ {
		e := &elements[i]
		batch.Place = e.place
		decoded, warning := d.toUTF8(text[start:e.end])
		if warning != nil {
			batch.Warn(*warning)
		}
		start = e.end
		f.start(decoded)
		if f.Next() {
			e.read(f)
		}
		f.finish()
	}
}
