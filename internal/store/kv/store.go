// Package kv keeps checksummed values of any size in a data folder. It is the
// only importer of Badger, and knows only bytes. Package storage is its public face.
//
// Opening a folder checks that nothing of it is missing, and destroys nothing. Badger itself
// is started by the first commit; until then, and on a full disk, its files are read as they lie.
package kv

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/format"
	"plat/internal/store/kv/atrest"
	"plat/internal/store/witness"
)

// Errors to test for with errors.Is.
var (
	// ErrInUse means that another process holds the folder.
	ErrInUse = errors.New("the data folder is in use by another process")
	// ErrNotFound means that no value has the key.
	ErrNotFound = fault.ErrNotFound
	// ErrDamaged means that stored bytes fail their checksum or are missing.
	ErrDamaged = fault.ErrDamaged
	// ErrNoSpace means that a write was refused because the disk is nearly full.
	ErrNoSpace = fault.ErrNoSpace
)

var (
	errClosed   = errors.New("the data folder is closed")
	errReadOnly = errors.New("the data folder is open for reading only")
)

// Options configure a Store.
type Options struct {
	// Memory is about how many bytes to use for writing and merging; by default the least, some 30 MB.
	Memory int64
	// Logger gets the storage engine's warnings. The default is slog.Default().
	Logger *slog.Logger
	// ReadOnly changes nothing in the folder, which must exist, and so needs no free space.
	ReadOnly bool
}

// Store is an open data folder. It is safe for concurrent use.
type Store struct {
	dir string
	// engine is the folder of Badger's files.
	engine  string
	options Options
	lock    io.Closer
	// folder is engine, kept open so that syncing it needs no new descriptor.
	folder *os.File

	// The locks are taken in this order. turn admits one writer, and no reader waits for it.
	turn sync.Mutex
	// waiting counts the commits that want a turn.
	waiting atomic.Int32

	// writing is held while the folder changes, and guards the fields below it.
	writing  sync.Mutex
	witness  *witness.Witness
	expected *atrest.Expectation
	ballast  ballast
	// mergeable is set once the tables have been found fit for Badger to work on.
	mergeable bool
	// stopping, unless nil, tells when Badger has stopped.
	stopping <-chan error
	closed   bool

	// pin is shared by long reads, so that a change of state waits for them without holding up short ones.
	pin sync.RWMutex

	// mu guards the state, which changes only under writing, pin and mu. At most one of these is set.
	mu      sync.RWMutex
	resting *restingView
	running *badger.DB
}

// Open opens a data folder, creating it if need be. If part of it is missing, the error is [ErrDamaged].
func Open(dir string, opts Options) (*Store, error) { return openFolder(dir, opts, nil) }

// OpenDamaged opens, for reading only, whatever is sound of a data folder, and reports what is wrong with it.
func OpenDamaged(dir string, opts Options, report func(problem string)) (*Store, error) {
	opts.ReadOnly = true
	return openFolder(dir, opts, report)
}

// openFolder refuses a damaged folder if report is nil.
func openFolder(dir string, opts Options, report func(problem string)) (*Store, error) {
	opts.Logger = cmp.Or(opts.Logger, slog.Default())
	version, err := prepareFolder(dir, opts, report)
	if err != nil {
		return nil, disk.Explain(err)
	}
	engine := format.EnginePath(dir)
	lock, err := disk.Lock(engine)
	if errors.Is(err, disk.ErrLocked) {
		return nil, fmt.Errorf("%s: %w", dir, ErrInUse)
	}
	if err != nil {
		return nil, disk.Explain(err)
	}
	s := &Store{
		dir:     dir,
		engine:  engine,
		options: opts,
		lock:    lock,
		witness: witness.At(filepath.Join(engine, witnessFile)),
		ballast: ballast{path: filepath.Join(engine, ballastFile)},
	}
	if err := s.open(version, report); err != nil {
		s.release()
		return nil, disk.Explain(err)
	}
	return s, nil
}

func (s *Store) open(version int, report func(problem string)) error {
	witnessed, err := s.readWitness(version)
	if err == nil {
		s.resting, err = s.openView()
	}
	if report != nil {
		return s.openWhatIsSound(err, report)
	}
	if errors.Is(err, ErrDamaged) {
		return fault.Lost(s.dir, err)
	}
	if err != nil || s.options.ReadOnly {
		return err
	}
	return s.openForWriting(version, witnessed)
}

// openWhatIsSound is given the outcome of opening the folder as usual.
func (s *Store) openWhatIsSound(err error, report func(problem string)) error {
	if err == nil {
		err = s.resting.Verify()
	}
	if !errors.Is(err, ErrDamaged) {
		return err
	}
	report(err.Error())
	s.setSource(nil, nil)
	view, err := atrest.Salvage(s.engine, report)
	if err != nil {
		return err
	}
	s.resting = &restingView{view}
	return nil
}

func (s *Store) openForWriting(version int, witnessed bool) (err error) {
	s.folder, err = os.Open(s.engine)
	if err != nil {
		return err
	}
	disk.SweepScratch(s.dir)
	if !witnessed {
		s.expected.GaplessAfter = s.resting.Version()
	}
	// The view's last transaction may be only in the system's memory, so it is not witnessed yet.
	if err := s.witness.Commit(s.marks()); err != nil {
		return err
	}
	if err := upgradeFormat(s.dir, version); err != nil {
		return err
	}
	s.ballast.lighten()
	return nil
}

// Close flushes and releases the folder.
func (s *Store) Close() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.pin.Lock()
	defer s.pin.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	s.beginStopping(nil)
	err := s.awaitStopped(stopPatience)
	if s.stopping != nil {
		return err // Badger may yet touch its files, so the folder stays locked.
	}
	s.release()
	return err
}

func (s *Store) release() {
	s.setSource(nil, nil)
	s.witness.Close()
	if s.folder != nil {
		_ = s.folder.Close()
	}
	_ = s.lock.Close()
}
