package storage

// flushKey is written and dropped at once: a drop is Badger's only way to flush its write buffer.
var flushKey = []byte("\x00flush")

// Drop removes every key that has one of the prefixes and frees its space.
// Reads and commits wait meanwhile. It must not run beside Compact or another Drop.
func (s *Store) Drop(prefixes ...[]byte) error {
	if err := s.checkRoom(0); err != nil {
		return err
	}
	s.gate.Lock()
	defer s.gate.Unlock()
	return s.db.DropPrefix(prefixes...)
}

// Compact frees the space of deleted values, which otherwise comes back only as
// later writes push them down the tree. It must not run beside Drop.
func (s *Store) Compact() error {
	var marker Batch
	marker.Set(flushKey, nil)
	if err := s.Commit(&marker); err != nil {
		return err
	}
	if err := s.Drop(flushKey); err != nil {
		return err
	}
	return s.db.Flatten(1)
}
