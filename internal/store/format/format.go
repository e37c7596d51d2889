// Package format holds what the data folder, its journal and backups have in common.
// docs/format.md describes them.
package format

import (
	"errors"
	"hash/crc32"

	"plat/internal/fault"
)

// Version covers everything in a data folder or a backup, the meaning of keys and values included.
const Version = 2

// ErrNewer is wrapped by the error for a format that a later release wrote.
var ErrNewer = errors.New("use a newer Plat")

// Check refuses a version that this release cannot read.
func Check(what string, version int) error {
	if version < 1 {
		return fault.New(fault.ErrDamaged, "%s has format %d, which no Plat has written", what, version)
	}
	if version > Version {
		return fault.Invalid("%s has format %d, and this Plat reads up to format %d; %w",
			what, version, Version, ErrNewer)
	}
	return nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Sum returns the CRC-32C of first and then second.
func Sum(first, second []byte) uint32 {
	return crc32.Update(crc32.Checksum(first, castagnoli), castagnoli, second)
}
