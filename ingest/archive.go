package ingest

import (
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

// checkBytes is the size of a read that only feeds a checksum.
const checkBytes = 128 << 10

func (r *Reader) openZip(stream io.Reader, wrapping int) (chunk.Stream, error) {
	file, err := r.spool("the zip file", stream)
	if err != nil {
		return nil, err
	}
	// Names are never used as paths, so one that climbs out of the archive does no harm.
	archive, err := zip.NewReader(file, file.Size())
	if isInterruption(err) {
		return nil, err
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fault.Invalid("the zip file is cut off or damaged (%v); send it again, whole", err)
	}
	var members []member
	for _, entry := range archive.File {
		name := forwardSlashes(entry.Name)
		if strings.HasSuffix(name, "/") {
			continue
		}
		m := member{name: name, open: func() (io.Reader, error) { return r.unzip(entry) }}
		if entry.Method == zip.Store {
			m.inPlace = func() (*spool.File, error) { return r.storedIn(file, entry) }
		}
		members = append(members, m)
	}
	return r.openBundle(members, wrapping+1)
}

// storedIn returns the part of an archive that an uncompressed entry takes. It reads that once, for its checksum.
func (r *Reader) storedIn(archive *spool.File, entry *zip.File) (*spool.File, error) {
	content, err := r.unzip(entry)
	if err != nil {
		return nil, err
	}
	// The wrapper hides ReadFrom, which would read in smaller pieces.
	size, err := io.CopyBuffer(struct{ io.Writer }{io.Discard}, content, make([]byte, checkBytes))
	if err != nil {
		return nil, err
	}
	start, err := entry.DataOffset()
	if err != nil {
		return nil, damagedPacking(entry.Name, err)
	}
	return spool.NewFile(forwardSlashes(entry.Name), io.NewSectionReader(archive, start, size), size), nil
}

func (r *Reader) unzip(entry *zip.File) (io.Reader, error) {
	const encrypted = 1
	switch {
	case entry.UncompressedSize64 > uint64(r.options.MaxBytes):
		return nil, tooLarge(entry.Name, r.options.MaxBytes)
	case isBomb(int64(entry.UncompressedSize64), int64(entry.CompressedSize64)):
		return nil, bomb(entry.Name)
	case entry.Flags&encrypted != 0:
		return nil, fault.Invalid("%s is encrypted; zip it again without a password", entry.Name)
	}
	content, err := entry.Open()
	if isInterruption(err) {
		return nil, err
	}
	if err != nil {
		return nil, fault.Invalid("%s cannot be unzipped (%v); zip it again with ordinary deflate compression",
			entry.Name, err)
	}
	r.cleanups = append(r.cleanups, func() { _ = content.Close() })
	return &unpacking{in: content, name: entry.Name}, nil
}

func (r *Reader) openGzip(stream io.Reader, wrapping int) (chunk.Stream, error) {
	packed := r.limited(stream)
	content, err := gzip.NewReader(packed)
	if err != nil {
		return nil, damagedPacking("the gzip file", err)
	}
	unpacked := &unpacking{in: content, name: "the gzip file"}
	return r.openStream(&bombGuard{in: unpacked, packed: packed}, wrapping+1)
}

// unpacking marks a decompressor's errors as the file's fault.
type unpacking struct {
	in   io.Reader
	name string
}

func (u *unpacking) Read(into []byte) (int, error) {
	n, err := u.in.Read(into)
	if err != nil && err != io.EOF {
		err = damagedPacking(u.name, err)
	}
	return n, err
}

func damagedPacking(name string, cause error) error {
	if fault.HasKind(cause) || isInterruption(cause) {
		return cause
	}
	return fault.Invalid("%s is cut off or damaged: %w", name, cause)
}
