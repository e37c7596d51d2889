package powercut

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/sys/unix"
)

// TestMain doubles as the program that is recorded.
func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == "write" {
		must(os.Chdir(os.Args[2]))
		writeFiles()
		return
	}
	m.Run()
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

func create(name, text string, flags int) *os.File {
	file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|flags, 0o600)
	must(err)
	_, err = file.WriteString(text)
	must(err)
	return file
}

func writeFiles() {
	create("unsynced", "lost", 0)
	create("through", "kept", unix.O_DSYNC)
	rewritten := create("rewritten", "old", 0)
	must(rewritten.Sync())
	_, err := rewritten.WriteAt([]byte("new"), 0)
	must(err)
	mapped, err := unix.Mmap(int(create("mapped", "....", 0).Fd()), 0, 4, unix.PROT_WRITE, unix.MAP_SHARED)
	must(err)
	copy(mapped, "ab")
	must(unix.Msync(mapped, unix.MS_SYNC))
	copy(mapped, "abcd")
	root, err := os.Open(".")
	must(err)
	must(root.Sync())

	must(create("unnamed", "lost", 0).Sync())
	must(os.Rename("before", "after"))
}

func TestOnlyWhatIsSyncedIsSureToSurvive(t *testing.T) {
	root := t.TempDir()
	must(os.WriteFile(filepath.Join(root, "before"), []byte("kept"), 0o600))
	disk, err := NewDisk(root)
	must(err)
	defer disk.Close()
	program, err := disk.Start(os.Stderr, os.Args[0], "write", root)
	if errors.Is(err, ErrUnsupported) {
		t.Skip(err)
	}
	must(err)
	must(program.Wait())

	want := `map["before":"kept" "mapped":"ab.." "rewritten":"old" "through":"kept" "unsynced":""]`
	if got := fmt.Sprintf("%q", disk.Synced()); got != want {
		t.Errorf("what is synced is %s", got)
	}

	seen := map[string]bool{}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		image, err := disk.Partial(rng)
		must(err)
		if image["after"] != nil && image["unnamed"] == nil {
			t.Fatal("a rename overtook the creation before it")
		}
		for path, content := range image {
			seen[path+"="+string(content)] = true
		}
	}
	possible := []string{
		"after=kept", "before=kept", "mapped=ab..", "mapped=abcd", "rewritten=new", "rewritten=old",
		"through=kept", "unnamed=lost", "unsynced=\x00\x00\x00\x00", "unsynced=lost",
	}
	if got := slices.Sorted(maps.Keys(seen)); !slices.Equal(got, possible) {
		t.Errorf("what may survive is %q", got)
	}
}
