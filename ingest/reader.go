// Package ingest turns a file into a stream of features in WGS 84 lon/lat.
//
// It reads GeoJSON and shapefiles, tells the format from the bytes, and parses
// on every core. Bad input is an error that wraps [features.ErrInvalid] and
// names the cause and the place; whatever had to be assumed is a warning.
package ingest

import (
	"cmp"
	"io"
	"slices"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/pipeline"
)

// DefaultMaxBytes is the default for [Options.MaxBytes].
const DefaultMaxBytes = 32 << 30

// Options say how to read a file. The zero value suits most.
type Options struct {
	// Encoding overrides the text encoding that the file declares.
	Encoding string
	// Layer picks one of several layers in an archive or folder.
	Layer string
	// IDProperty names the property to take each feature's id from.
	IDProperty string
	// SkipInvalid leaves out bad features, with a warning, instead of failing.
	SkipInvalid bool
	// MaxBytes limits each file's size after unpacking.
	MaxBytes int64
	// ScratchDir is where archives are unpacked; by default the system's temporary folder.
	ScratchDir string
}

// Reader reads one file, once. It is for one goroutine.
type Reader struct {
	options  Options
	open     func() (chunk.Stream, error)
	stream   chunk.Stream
	first    *chunk.Job
	err      error
	warnings chunk.Warnings
	cleanups []func()
}

// NewReader reads a file from a stream. Nothing is read until features are asked for.
func NewReader(file io.Reader, options Options) *Reader {
	r := newReader(options)
	r.open = func() (chunk.Stream, error) { return r.openStream(file, 0) }
	return r
}

func newReader(options Options) *Reader {
	options.MaxBytes = cmp.Or(options.MaxBytes, DefaultMaxBytes)
	return &Reader{options: options}
}

// start opens the file and takes its first job.
func (r *Reader) start() {
	if r.open == nil {
		return
	}
	r.stream, r.err = r.open()
	if r.open = nil; r.err == nil {
		var job chunk.Job
		if job, r.err = r.stream.Next(); r.err == nil {
			r.first = &job
		}
	}
}

// Single returns the feature if the file is one GeoJSON Feature or geometry, in
// no collection. If it is not, ok is false and Features still gives everything.
func (r *Reader) Single() (feature features.Feature, ok bool, err error) {
	if r.start(); r.first == nil || !r.first.Lone {
		return feature, false, ignoreEOF(r.err)
	}
	batch, err := r.parse(*r.first)
	if err != nil || len(batch.Features) != 1 {
		return feature, false, err
	}
	r.first = nil
	r.warnings.Merge(batch.Warnings)
	return batch.Features[0], true, nil
}

// Features returns the file's features, for [features.DB.Import].
func (r *Reader) Features() features.Source {
	return func(yield func([]features.Feature, error) bool) {
		r.start()
		var found chunk.Warnings
		defer func() { r.warnings.Merge(found) }()
		for batch, err := range pipeline.Map(r.jobs, r.parse) {
			if err != nil {
				yield(nil, err)
				return
			}
			if found.Merge(batch.Warnings); !yield(batch.Features, nil) {
				return
			}
		}
	}
}

func (r *Reader) jobs(yield func(chunk.Job, error) bool) {
	if first := r.first; first != nil {
		if r.first = nil; !yield(*first, nil) {
			return
		}
	}
	for r.err == nil {
		var job chunk.Job
		if job, r.err = r.stream.Next(); r.err == nil && !yield(job, nil) {
			return
		}
	}
	if err := ignoreEOF(r.err); err != nil {
		yield(chunk.Job{}, err)
	}
}

func (r *Reader) parse(job chunk.Job) (*chunk.Batch, error) {
	batch := &chunk.Batch{Settings: &chunk.Settings{IDProperty: r.options.IDProperty, SkipInvalid: r.options.SkipInvalid}}
	job.Parse(batch)
	return batch, batch.Err
}

func ignoreEOF(err error) error {
	if err == io.EOF {
		return nil
	}
	return err
}

// Warnings returns what was assumed or mended, once the features have been read.
func (r *Reader) Warnings() []features.Warning { return r.warnings }

// Close frees the reader's scratch files. It does not close a stream that it was given.
func (r *Reader) Close() {
	for _, cleanup := range slices.Backward(r.cleanups) {
		cleanup()
	}
	r.cleanups = nil
}
