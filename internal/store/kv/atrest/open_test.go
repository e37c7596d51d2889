package atrest

import (
	"errors"
	"math"
	"testing"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/fault"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// folderWithUnlistedTable has two tables of one key each. The manifest's last word on the newer is that it
// is deleted, as when the record of its id's second use is lost, or a crash follows the drop of its keys.
func folderWithUnlistedTable(t *testing.T) string {
	dir := t.TempDir()
	options := badger.DefaultOptions(dir).WithLogger(nil).WithCompression(0)
	for _, key := range []string{"old", "new"} {
		db, err := badger.Open(options)
		check(t, err)
		check(t, db.Update(func(txn *badger.Txn) error { return txn.Set([]byte(key), []byte(key)) }))
		check(t, db.Close())
	}
	m, err := readManifest(dir)
	check(t, err)
	check(t, m.unlist([]uint64{2}))
	return dir
}

func TestATableWithAReusedIDIsMissedAndSalvaged(t *testing.T) {
	dir := folderWithUnlistedTable(t)
	if _, err := Open(dir, Expectation{}); !errors.Is(err, fault.ErrDamaged) {
		t.Errorf("opening gave %v", err)
	}
	v, err := Salvage(dir, func(string) {})
	check(t, err)
	defer v.Close()
	for _, key := range []string{"old", "new"} {
		if found, err := v.Get([]byte(key), func([]byte) error { return nil }); !found || err != nil {
			t.Errorf("%s was not salvaged (%v)", key, err)
		}
	}
}

func TestTheInputOfAFinishedMergeIsNoDamage(t *testing.T) {
	dir := folderWithUnlistedTable(t)
	v, err := Open(dir, Expectation{GaplessAfter: math.MaxInt64})
	check(t, err)
	check(t, v.Append([]Entry{{Key: []byte("later"), Value: []byte("later")}}))
	v.Close()
	v, err = Open(dir, Expectation{})
	check(t, err)
	v.Close()
}
