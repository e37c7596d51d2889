package ingest

import (
	"context"
	"errors"
	"io"

	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

// limitedReader fails, rather than ends, at its limit, and when its context ends.
type limitedReader struct {
	ctx         context.Context
	in          io.Reader
	left, limit int64
}

func (r *Reader) limited(file io.Reader) *limitedReader {
	return &limitedReader{ctx: r.options.Context, in: file, left: r.options.MaxBytes, limit: r.options.MaxBytes}
}

func (l *limitedReader) Read(into []byte) (int, error) {
	n, err := l.in.Read(into)
	l.left -= int64(n)
	if l.left < 0 {
		return 0, tooLarge("the file", l.limit)
	}
	if err != nil {
		return n, err // It says more than the context, which it may have ended.
	}
	return n, l.ctx.Err()
}

// watchedFile fails when its context ends, and so stops every pass over a file.
type watchedFile struct {
	ctx  context.Context
	file io.ReaderAt
}

func (r *Reader) watched(file *spool.File) *spool.File {
	return spool.NewFile(file.Name, watchedFile{ctx: r.options.Context, file: file}, file.Size())
}

func (w watchedFile) ReadAt(into []byte, offset int64) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.file.ReadAt(into, offset)
}

// isInterruption reports whether an error is a context's, and so no fault of the file.
func isInterruption(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

func tooLarge(what string, limit int64) error {
	return fault.New(fault.ErrTooLarge, "%s is larger than the limit of %d bytes when unpacked; "+
		"split it, or raise max-unzipped", what, limit)
}

// Map data seldom packs better than 100 to 1, and deflate's limit, for a run of one byte, is about 1,000.
const (
	bombRatio = 500
	bombBytes = 256 << 20
)

func isBomb(unpacked, packed int64) bool { return unpacked > bombBytes && unpacked/bombRatio > packed }

func bomb(name string) error {
	return fault.New(fault.ErrTooLarge, "%s unpacks to over %d MB and over %d times its packed size; "+
		"if it really is map data, send it unpacked", name, bombBytes>>20, bombRatio)
}

// bombGuard judges a gzip stream as it goes, since no header gives its size.
type bombGuard struct {
	in       io.Reader
	packed   *limitedReader
	unpacked int64
}

func (g *bombGuard) Read(into []byte) (int, error) {
	n, err := g.in.Read(into)
	g.unpacked += int64(n)
	packed := g.packed.limit - g.packed.left
	if isBomb(g.unpacked, packed) {
		return 0, bomb("the gzip file")
	}
	return n, err
}
