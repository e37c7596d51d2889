package journal

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"plat/internal/fault"
	"plat/internal/store/format"
)

func emptyFolder(t *testing.T) string {
	dir := t.TempDir()
	check(t, os.Mkdir(format.EnginePath(dir), 0o700))
	return dir
}

func numbered(n int) []byte { return append(le.AppendUint64(nil, uint64(n)), "edit"...) }

func TestRecordsKeepTheirOrderThroughTurnsAndRestarts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	dir := emptyFolder(t)
	j := At(dir)
	var aside, since [][]byte
	for n := range 120 {
		switch rng.IntN(5) {
		case 0:
			check(t, j.Turn())
			if aside == nil {
				aside, since = since, nil
			}
		case 1:
			check(t, j.Trim())
			aside = nil
		case 2:
			j.Close()
			j = At(dir)
			found, err := j.Read()
			same := slices.EqualFunc(found.Records, slices.Concat(aside, since), bytes.Equal)
			if err != nil || found.Damage != nil || found.Torn || !same {
				t.Fatalf("step %d: %+v, %v", n, found, err)
			}
		default:
			check(t, j.Append(numbered(n)))
			since = append(since, numbered(n))
		}
	}
	j.Close()
}

func TestAnyLossFromTheEarlierFileIsDamage(t *testing.T) {
	dir := emptyFolder(t)
	j := At(dir)
	defer j.Close()
	check(t, j.Append(numbered(1)))
	check(t, j.Append(numbered(2)))
	check(t, j.Turn())
	check(t, j.Append(numbered(3)))
	content, err := os.ReadFile(j.spare.path)
	check(t, err)
	content = content[:j.spare.size]
	for at := range content {
		changed := bytes.Clone(content)
		changed[at] ^= 0x10
		for _, harmed := range [][]byte{changed, content[:at]} {
			check(t, os.WriteFile(j.spare.path, harmed, 0o600))
			found, err := At(dir).Read()
			check(t, err)
			if len(found.Records) != 3 && !errors.Is(found.Damage, fault.ErrDamaged) {
				t.Fatalf("at byte %d of %d: %+v", at, len(harmed), found)
			}
		}
	}
}
