// Package ingest turns a file into a stream of features in WGS 84 lon/lat.
//
// It reads the formats that docs/importing.md lists, tells them from their bytes, and
// parses on every core. Bad input is an error that wraps [features.ErrInvalid] and
// names the cause and the place; whatever had to be assumed is a warning.
package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/mend"
	"plat/internal/pipeline"
)

// DefaultMaxBytes is the default for [Options.MaxBytes].
const DefaultMaxBytes = 16 << 30

// Options say how to read a file. The zero value suits most.
type Options struct {
	// SourceCRS is WKT or a code such as EPSG:27700. It overrides the file's coordinate system.
	SourceCRS string
	// AuthorityOrder says that positions follow the order of axes that SourceCRS's code has, so that EPSG:4326 is
	// latitude first. Only GeoJSON may have y first; a file of another format is then refused.
	AuthorityOrder bool
	// Encoding overrides the text encoding that the file declares.
	Encoding string
	// Layer picks one of several layers in an archive, folder or file.
	Layer string
	// GeometryColumns names where a table's geometry is: one column, or two as "x,y".
	GeometryColumns string
	// Antimeridian is "split" if every edge of over 180° takes the short way round the world, and "keep" if none
	// does. By default one does where the format, a bbox or the neighbouring edges show that it is meant.
	Antimeridian string
	// IDProperty names the property to take each feature's id from.
	IDProperty string
	// SkipInvalid leaves out bad features, with a warning, instead of failing.
	SkipInvalid bool
	// MaxBytes limits each file's size after unpacking.
	MaxBytes int64
	// ScratchDir is where archives are unpacked; by default the system's temporary folder.
	ScratchDir string
	// Context, unless nil, stops the reading when it ends, with its error. Give it the import's
	// context: much may have to be unpacked or surveyed before the first feature comes.
	Context context.Context
}

// Reader reads one file, once. It is for one goroutine.
type Reader struct {
	options  Options
	settings chunk.Settings
	open     func() (chunk.Stream, error)
	stream   chunk.Stream
	first    *chunk.Job
	err      error
	warnings chunk.Warnings
	cleanups []func()
	// chosen is the member that Options.Layer has named, which may itself be an archive.
	chosen string
	heeded chunk.Heeded
	// declared and codePage come from the files beside a table.
	declared *crs.System
	codePage string
	// whyDegrees, unless empty, says why no .prj file has given the coordinate system.
	whyDegrees string
	// inForm is set once a form has been opened.
	inForm bool
	spools spool.Store
	// freeing runs once the last feature is out.
	freeing sync.WaitGroup
}

// NewReader reads a file from a stream. Nothing is read until features are asked for.
func NewReader(file io.Reader, options Options) *Reader {
	r := newReader(options)
	r.open = func() (chunk.Stream, error) { return r.openStream(file, 0) }
	return r
}

func newReader(options Options) *Reader {
	options.MaxBytes = cmp.Or(options.MaxBytes, DefaultMaxBytes)
	if options.Context == nil {
		options.Context = context.Background()
	}
	return &Reader{
		options: options,
		settings: chunk.Settings{
			Context:     options.Context,
			IDProperty:  options.IDProperty,
			SkipInvalid: options.SkipInvalid,
		},
		spools: spool.Store{Dir: options.ScratchDir},
	}
}

// start opens the file and takes its first job, unless that has been tried.
func (r *Reader) start() {
	if r.open == nil {
		return
	}
	r.first, r.err = r.firstJob()
	r.open = nil
}

var crossings = map[string]mend.Crossing{"": mend.Judge, "split": mend.Spherical, "keep": mend.Keep}

func (r *Reader) firstJob() (*chunk.Job, error) {
	crossing, known := crossings[r.options.Antimeridian]
	if !known {
		return nil, fault.Invalid("antimeridian is %.40q; it must be split or keep", r.options.Antimeridian)
	}
	r.settings.Crossing = crossing
	if r.options.SourceCRS != "" {
		system, err := chunk.ParseCRS(r.options.SourceCRS, &r.warnings)
		if err != nil {
			return nil, fmt.Errorf("source-crs: %w", err)
		}
		r.settings.SourceCRS = system
		r.settings.NorthFirst = r.options.AuthorityOrder && system.NorthFirst
	}
	stream, err := r.open()
	if err != nil {
		return nil, err
	}
	r.stream = stream
	r.warnOfIgnoredOptions()
	job, err := stream.Next()
	if err != nil {
		return nil, err
	}
	return &job, nil
}

// Single returns the feature if the file is one GeoJSON Feature or geometry, in
// no collection. If it is not, ok is false and Features still gives everything.
func (r *Reader) Single() (feature features.Feature, ok bool, err error) {
	r.start()
	if r.first == nil || !r.first.Lone {
		return feature, false, ignoreEOF(r.err)
	}
	batch := &chunk.Batch{Settings: &r.settings, Single: true}
	r.first.Parse(batch)
	err = batch.Err
	if err != nil || len(batch.Features) != 1 {
		// A job is parsed only once, so Features gets this outcome.
		r.first.Parse = func(again *chunk.Batch) { *again = *batch }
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
		count := 0
		defer func() { r.warnings.Merge(found) }()
		for batch, err := range pipeline.Map(r.jobs, r.parse) {
			if err != nil {
				yield(nil, err)
				return
			}
			found.Merge(batch.Warnings)
			count += len(batch.Features)
			if !yield(batch.Features, nil) {
				return
			}
		}
		// Deleting a large scratch file takes a while, and the import has its pages to write.
		r.freeing.Wait()
		r.freeing.Go(r.free)
		if err := r.checkOutcome(count, found); err != nil {
			yield(nil, err)
		}
	}
}

// checkOutcome refuses what is tolerable in some features but a mistake in all of them.
func (r *Reader) checkOutcome(count int, found chunk.Warnings) error {
	if skipped := found.Find(chunk.Skipped); skipped != nil && count == 0 {
		return fault.Invalid("all %d features are invalid, starting with %s", skipped.Count, skipped.Places[0])
	}
	if missing := found.Find(chunk.MissingID); missing != nil && missing.Count == count {
		return fault.Invalid("no feature has a value for id-property %.100q; check its spelling and letter case",
			r.options.IDProperty)
	}
	return nil
}

func (r *Reader) jobs(yield func(chunk.Job, error) bool) {
	if first := r.first; first != nil {
		r.first = nil
		if !yield(*first, nil) {
			return
		}
	}
	for r.err == nil {
		var job chunk.Job
		job, r.err = r.stream.Next()
		if r.err == nil && !yield(job, nil) {
			return
		}
	}
	if err := ignoreEOF(r.err); err != nil {
		yield(chunk.Job{}, err)
	}
}

func (r *Reader) parse(job chunk.Job) (*chunk.Batch, error) {
	batch := &chunk.Batch{Settings: &r.settings, Features: make([]features.Feature, 0, job.Features)}
	job.Parse(batch)
	if r.whyDegrees != "" && errors.Is(batch.Err, crs.ErrWrongSystem) {
		return batch, fmt.Errorf("%s: %w", r.whyDegrees, batch.Err)
	}
	return batch, batch.Err
}

func ignoreEOF(err error) error {
	if err == io.EOF {
		return nil
	}
	return err
}

// Warnings returns what was assumed or mended, once the features have been read.
func (r *Reader) Warnings() []features.Warning {
	isChance := func(w features.Warning) bool { return w.Kind == chunk.AtOrigin.Name && w.Count == 1 }
	r.warnings = slices.DeleteFunc(r.warnings, isChance)
	return r.warnings
}

// Close frees the reader's scratch files. It does not close a stream that it was given.
func (r *Reader) Close() {
	r.freeing.Wait()
	r.free()
}

func (r *Reader) free() {
	for _, cleanup := range slices.Backward(r.cleanups) {
		cleanup()
	}
	r.cleanups = nil
	r.spools.Close()
}
