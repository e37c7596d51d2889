package kv

import (
	"errors"
	"fmt"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/kv/atrest"
)

// Where Badger cannot run, as on a nearly full disk, small batches are appended to its log by hand.
const (
	// smallBatchBytes is the most that such a batch sets.
	smallBatchBytes = 256 << 10
	// smallChange lets a batch of deletions carry a counter along.
	smallChange = 16
	// maxRestingLogBytes bounds what they add up to, since all of it is held in memory.
	maxRestingLogBytes = 32 << 20
	// restingWrites is how many of their writes make one transaction.
	restingWrites = 1024
	// recordBytes is about what an entry takes in the log besides its key and value.
	recordBytes = 24
)

// Commit makes a batch of any size durable, in order: after a crash or an
// error, some leading part of it has been applied. For an atomic change, write
// new keys first and, last, the one small value that refers to them.
//
// After [ErrNoSpace] or [ErrDamaged], nothing of the batch has been applied. A small batch is
// accepted on a fuller disk than a large one, and one that only deletes on a disk with no room at all.
func (s *Store) Commit(b *Batch) error { return s.commit(b, s.commitInTurn) }

// Reserve waits until a commit could be made at once, and calls use while other writers are kept out.
// It is for a caller that will hold up others during its commit. use must write only by calling commit.
func (s *Store) Reserve(use func(commit func(*Batch) error) error) error {
	s.takeTurn()
	defer s.turn.Unlock()
	s.warmUp()
	return use(func(b *Batch) error { return s.commit(b, s.commitSome) })
}

// warmUp starts Badger if it can run. If not, a commit will tell why.
func (s *Store) warmUp() {
	s.writing.Lock()
	defer s.writing.Unlock()
	if !s.options.ReadOnly && s.ready() == nil && s.running == nil && s.couldStart() {
		_ = s.start()
	}
}

func (s *Store) takeTurn() {
	s.waiting.Add(1)
	s.turn.Lock()
	s.waiting.Add(-1)
}

// commitInTurn lets other writers have their turn between transactions.
func (s *Store) commitInTurn(b *Batch, done int) (int, error) {
	s.takeTurn()
	defer s.turn.Unlock()
	return s.commitSome(b, done)
}

func (s *Store) commit(b *Batch, transact func(b *Batch, done int) (int, error)) error {
	if len(b.writes) > 0 && s.options.ReadOnly {
		return errReadOnly
	}
	for done := 0; done < len(b.writes); {
		n, err := transact(b, done)
		if err != nil && done > 0 {
			return interrupted(err)
		}
		if err != nil {
			return err
		}
		done += n
	}
	return nil
}

// interrupted drops an error's kind, which would promise that nothing was written.
func interrupted(cause error) error { return fmt.Errorf("a commit was interrupted: %s", cause.Error()) }

// commitSome makes one transaction of the writes that are not done, and returns how many more then are.
func (s *Store) commitSome(b *Batch, done int) (int, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.ready(); err != nil {
		return 0, err
	}
	if done > 0 && s.running != nil {
		return s.commitRunning(b, done)
	}
	size := s.size()
	if err := s.checkDescriptors(size); err != nil {
		return 0, err
	}
	refusal := disk.RoomToAdd(s.dir, int64(b.bytes), size.TableBytes)
	if refusal == nil && s.running == nil {
		refusal = s.start()
	}
	if refusal == nil {
		return s.commitRunning(b, done)
	}
	if b.bytes > smallBatchBytes || b.bytes > smallChange && size.LogBytes > maxRestingLogBytes {
		return 0, refusal
	}
	if err := s.rest(stopPatience); err != nil {
		return 0, err
	}
	return s.commitAtRest(b, done)
}

func (s *Store) commitRunning(b *Batch, done int) (int, error) {
	db := s.running
	txn := db.NewTransaction(true)
	defer txn.Discard()
	var taken, bytes int
	err := guard(func() (err error) {
		taken, bytes, err = fillTransaction(txn, badgerSource{db}, b, done)
		return err
	})
	if err != nil {
		return 0, panicAsDamage(err)
	}
	if err := s.ballast.cover(int64(bytes), db.Opts().MemTableSize); err != nil {
		return 0, err
	}
	if err := guard(txn.Commit); err != nil {
		// It may be left without a write buffer. If it will not stop now, the next read tries again.
		_ = s.rest(failedPatience)
		return 0, interrupted(err)
	}
	latest := db.NewTransaction(false)
	defer latest.Discard()
	if err := s.acknowledge(latest.ReadTs()); err != nil {
		return 0, interrupted(err)
	}
	return taken, nil
}

// fillTransaction adds writes until the transaction is full.
func fillTransaction(txn *badger.Txn, present source, b *Batch, done int) (taken, bytes int, err error) {
	if b.deletes {
		if err := txn.Set(marker.key, marker.value); err != nil {
			return 0, 0, err
		}
	}
	for _, next := range b.writes[done:] {
		err := addWrite(txn, present, next)
		if errors.Is(err, badger.ErrTxnTooBig) {
			break
		}
		if err != nil {
			return 0, 0, err
		}
		taken++
		bytes += len(next.key) + len(next.value) + recordBytes
	}
	return taken, bytes, nil
}

func addWrite(txn *badger.Txn, present source, w write) error {
	if w.value != nil {
		return txn.Set(w.key, w.value)
	}
	for _, chunk := range chunksToDelete(present, w.key) {
		if err := txn.Delete(chunk); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) commitAtRest(b *Batch, done int) (int, error) {
	writes := b.writes[done:min(done+restingWrites, len(b.writes))]
	// A key may come only once in a transaction.
	latest := map[string]write{}
	for _, w := range writes {
		if w.value != nil {
			latest[string(w.key)] = w
			continue
		}
		for _, chunk := range chunksToDelete(s.resting, w.key) {
			latest[string(chunk)] = write{key: chunk}
		}
	}
	var entries []atrest.Entry
	for _, w := range latest {
		entries = append(entries, atrest.Entry{Key: w.key, Value: w.value, Deleted: w.value == nil})
	}
	if b.bytes > smallChange {
		if err := disk.Room(s.dir, int64(b.bytes)+disk.LastResort); err != nil {
			return 0, err
		}
	}
	return len(writes), s.appendAtRest(entries)
}

// appendAtRest commits one transaction, with the ballast's room if need be.
func (s *Store) appendAtRest(entries []atrest.Entry) error {
	entries = append(entries, atrest.Entry{Key: marker.key, Value: marker.value})
	err := s.resting.Append(entries)
	if errors.Is(err, ErrNoSpace) {
		s.ballast.jettison()
		err = s.resting.Append(entries)
	}
	if errors.Is(err, ErrNoSpace) || errors.Is(err, fault.ErrUnavailable) {
		return err
	}
	if err == nil {
		err = s.acknowledge(s.resting.Version())
	}
	if err != nil {
		return interrupted(err)
	}
	return nil
}
