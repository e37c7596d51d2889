// Package atrest reads Badger's files while Badger is not running, and makes the few
// changes to them that must work on a full disk.
//
// Badger cannot be asked to look without touching. Its Open deletes the tables that
// its manifest does not list, cuts a log at the first bad byte, and panics on a cut
// table; its read-only mode refuses a folder after a kill. And it writes through
// memory maps, so that a full disk ends the process. The layouts here are those of
// Badger 4, and the tests hold them against the pinned version.
package atrest

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
)

// Entry is one version of a key. A transaction's entries share a version, and versions rise by one.
type Entry struct {
	Key, Value []byte
	Version    uint64
	Deleted    bool
}

// The bits of an entry's first byte.
const (
	deletedBit        = 1 << 0
	inTransactionBit  = 1 << 6
	endTransactionBit = 1 << 7
)

// versionBytes end a stored key. They count down, so that the newest version comes first.
const versionBytes = 8

var be = binary.BigEndian

func splitVersion(stored []byte) (key []byte, version uint64) {
	at := len(stored) - versionBytes
	return stored[:at:at], math.MaxUint64 - be.Uint64(stored[at:])
}

// compareEntries sorts by key, and then the newest first.
func compareEntries(a, b Entry) int {
	if order := bytes.Compare(a.Key, b.Key); order != 0 {
		return order
	}
	return cmp.Compare(b.Version, a.Version)
}
