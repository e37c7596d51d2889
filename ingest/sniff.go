package ingest

import (
	"bufio"
	"bytes"
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/geojson"
	"plat/internal/fault"
)

const (
	sniffBytes = 4096
	// maxWrapping is how many archives deep a file may lie.
	maxWrapping = 3
)

// openStream tells a file's format from its first bytes.
func (r *Reader) openStream(file io.Reader, wrapping int) (chunk.Stream, error) {
	in := bufio.NewReaderSize(&limitedReader{file, r.options.MaxBytes, r.options.MaxBytes}, sniffBytes)
	head, err := in.Peek(sniffBytes)
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch text := bytes.TrimLeft(head, " \t\r\n\x1e"); {
	case wrapping > maxWrapping:
		return nil, fault.Invalid("the file is packed more than %d times over; unpack it", maxWrapping)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06")):
		return r.openZip(in, wrapping)
	case formBoundary(head) != "":
		return r.openForm(in, formBoundary(head), wrapping)
	case len(text) == 0 && len(head) < sniffBytes:
		return nil, fault.Invalid("the file is empty; with curl, send one with -T FILE or --data-binary @FILE")
	case len(text) == 0 || text[0] == '{' || text[0] == '[':
		return geojson.NewStream(in), nil
	}
	return nil, fault.Invalid("the file is not GeoJSON or a zipped shapefile: it starts with %.24q", head)
}

// limitedReader fails, rather than ends, at its limit.
type limitedReader struct {
	in          io.Reader
	left, limit int64
}

func (l *limitedReader) Read(into []byte) (int, error) {
	n, err := l.in.Read(into)
	if l.left -= int64(n); l.left < 0 {
		return 0, tooLarge("the file", l.limit)
	}
	return n, err
}

func tooLarge(what string, limit int64) error {
	return fault.New(fault.ErrTooLarge, "%s is larger than the limit of %d bytes when unpacked; split it, or raise max-unzipped", what, limit)
}
