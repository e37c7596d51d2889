package kv

import (
	"math"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/kv/atrest"
	"plat/internal/store/witness"
)

// witnessFile records the last commit, since Badger takes a damaged log for one that ends there.
const witnessFile = "STORE.WITNESS"

// readWitness sets what is expected of the folder, and reports whether there is a witness to tell.
func (s *Store) readWitness(version int) (bool, error) {
	s.expected = &atrest.Expectation{GaplessAfter: math.MaxInt64, Sound: isSoundChunk}
	if version < firstWitnessedFormat {
		return false, nil
	}
	marks, found, err := s.witness.Read()
	switch {
	case err != nil:
		return false, err
	case found:
		s.expected.Acknowledged = marks[0]
		s.expected.GaplessAfter = marks[1]
		return true, nil
	case !atrest.HasData(s.engine):
		return false, fault.New(ErrDamaged, "it has no tables, and no %s to show that it never had", witnessFile)
	}
	s.options.Logger.Warn("a witness file is missing or damaged, so a loss of the latest commits would not show",
		"data", s.dir, "file", witnessFile)
	return false, nil
}

func (s *Store) marks() witness.Marks {
	return witness.Marks{s.expected.Acknowledged, s.expected.GaplessAfter}
}

// acknowledge follows a transaction that is synced. Badger does not sync the name of a new log.
func (s *Store) acknowledge(version uint64) error {
	if err := disk.SyncOpenFolder(s.folder); err != nil {
		return err
	}
	s.expected.Acknowledged = version
	return s.witness.Write(s.marks())
}
