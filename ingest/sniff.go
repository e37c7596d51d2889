package ingest

import (
	"bufio"
	"bytes"
	"io"
	"sync"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/csv"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

const (
	sniffBytes = 4096
	tailBytes  = 16 << 10
	// maxWrapping is how many archives deep a file may lie.
	maxWrapping = 3
)

// openStream tells a file's format from its first bytes.
func (r *Reader) openStream(file io.Reader, wrapping int) (chunk.Stream, error) {
	in, head, err := r.peek(r.limited(file))
	if err != nil {
		return nil, err
	}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	isZip := starts("PK\x03\x04") || starts("PK\x05\x06")
	isGzip := starts("\x1f\x8b")
	boundary := formBoundary(head)
	hasZerosEarly := isZip || starts("SQLite format 3") || starts("fgb\x03")
	switch {
	case hasZerosEarly && len(head) > 100 && bytes.IndexByte(head, 0) < 0:
		return nil, fault.Invalid("the file has lost its zero bytes; curl -d removes them, so use -T or --data-binary")
	case wrapping == maxWrapping && (isZip || isGzip || boundary != ""):
		return nil, fault.Invalid("the file is packed more than %d times over; unpack it", maxWrapping)
	case isZip:
		return r.openZip(in, wrapping)
	case isGzip:
		return r.openGzip(in, wrapping)
	case starts("\x00\x00\x27\x0a"):
		return r.openBundle([]member{memberOf("the file.shp", in)}, wrapping)
	case boundary != "":
		return r.openForm(in, boundary, wrapping)
	}
	if format := recognise(head, false); format != nil {
		input := r.input(in, head)
		if whole, isFile := file.(*spool.File); isFile && whole.Size() <= r.options.MaxBytes {
			input.File = func() (*spool.File, error) { return r.watched(whole), nil }
		}
		return format.Open(input)
	}
	if err := foreignStart(head); err != nil {
		return nil, err
	}
	text, decoded, err := charset.NewReader(in, head, r.options.Encoding, &r.warnings)
	if err != nil {
		return nil, err
	}
	return r.openText(text, decoded, tailOf(file))
}

// tailOf returns nil for a stream, and for a file that cannot be read, as will soon be found.
func tailOf(file io.Reader) []byte {
	whole, isFile := file.(*spool.File)
	if !isFile {
		return nil
	}
	tail, _ := whole.Bytes(max(whole.Size()-tailBytes, 0), tailBytes)
	return tail
}

// openText takes UTF-8 or, unless it was decoded, what may be legacy text.
func (r *Reader) openText(file io.Reader, decoded bool, tail []byte) (chunk.Stream, error) {
	in, head, err := r.peek(file)
	if err != nil {
		return nil, err
	}
	text := bytes.TrimLeft(head, " \t\r\n\x1e")
	if len(text) == 0 && len(head) < sniffBytes {
		return nil, fault.Invalid("the file is empty; with curl, send one with -T FILE or --data-binary @FILE")
	}
	format := recognise(text, true)
	if format == nil {
		if err := foreignText(text); err != nil {
			return nil, err
		}
		format = &csv.Format
	}
	input := r.input(in, head)
	input.Decoded = decoded
	input.Tail = tail
	return format.Open(input)
}

func (r *Reader) input(stream io.Reader, head []byte) *chunk.Input {
	input := &chunk.Input{
		Settings:        &r.settings,
		Head:            head,
		Stream:          stream,
		File:            func() (*spool.File, error) { return r.spool("the file", stream) },
		Spool:           r.spool,
		GeometryColumns: r.options.GeometryColumns,
		Heeded:          &r.heeded,
		Declared:        r.declared,
		CodePage:        r.codePage,
		MaxBytes:        r.options.MaxBytes,
		ScratchDir:      r.options.ScratchDir,
		Warnings:        &r.warnings,
		OnClose:         func(cleanup func()) { r.cleanups = append(r.cleanups, cleanup) },
	}
	if r.chosen == "" {
		input.Layer = r.options.Layer
	} else {
		input.Namesake = r.options.Layer
	}
	return input
}

var peekers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, sniffBytes) }}

// peek returns a file's first bytes, and a reader of all of it. Both are good until r is closed.
func (r *Reader) peek(file io.Reader) (*bufio.Reader, []byte, error) {
	in, buffered := file.(*bufio.Reader)
	if !buffered || in.Size() < sniffBytes {
		in = peekers.Get().(*bufio.Reader)
		in.Reset(file)
		r.cleanups = append(r.cleanups, func() {
			in.Reset(nil)
			peekers.Put(in)
		})
	}
	head, err := in.Peek(sniffBytes)
	return in, head, ignoreEOF(err)
}
