package disk

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

func TestAnAppenderLeavesWhatPlainWritesWould(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "file")
	want := make([]byte, 1<<20)
	check(os.WriteFile(path, want, 0o600))
	plain, err := os.OpenFile(path, os.O_WRONLY, 0)
	check(err)
	defer func() { check(plain.Close()) }()
	a := OpenAppender(path)
	defer a.Close()
	if a.file == nil {
		t.Skip("this file system has no uncached writes")
	}
	random := rand.NewChaCha8([32]byte{1})
	rng := rand.New(random)
	taken := 0
	for at := 0; at < len(want); {
		size := 1 + rng.IntN(3000)
		switch rng.IntN(60) {
		case 0:
			size += appenderBytes
		case 1:
			size = blockBytes - at%blockBytes
		case 2:
			a.Forget()
		}
		data := want[at:min(at+size, len(want))]
		_, _ = random.Read(data)
		if a.Write(data, int64(at), int64(len(want))) {
			taken++
		} else {
			_, err := plain.WriteAt(data, int64(at))
			check(err)
		}
		at += len(data)
	}
	got, err := os.ReadFile(path)
	check(err)
	if !bytes.Equal(got, want) || taken < 100 {
		t.Errorf("equal is %v, after %d uncached writes", bytes.Equal(got, want), taken)
	}
}
