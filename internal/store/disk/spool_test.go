package disk

import (
	"bytes"
	"io"
	"testing"
)

func TestRunsComeBackWholeFromMemoryOrDisk(t *testing.T) {
	const limit = 100
	spool := Spool{Dir: t.TempDir()}
	defer spool.Close()
	want := map[*Run][]byte{}
	for i, size := range []int{0, 1, limit, limit + 1, 3 * limit, 2} {
		content := bytes.Repeat([]byte{byte(i), 7}, size)[:size]
		filled := spool.Start(limit)
		if err := filled.Fill(bytes.NewReader(content)); err != nil {
			t.Fatal(err)
		}
		written := spool.Start(limit)
		for _, half := range [][]byte{content[:size/2], content[size/2:]} {
			if _, err := written.Write(half); err != nil {
				t.Fatal(err)
			}
		}
		want[filled] = content
		want[written] = content
	}
	for run, content := range want {
		got, err := io.ReadAll(run.Reader())
		_, inMemory := run.InMemory()
		if !bytes.Equal(got, content) || inMemory != (len(content) <= limit) {
			t.Errorf("%d bytes come back as %d (%v); in memory: %t", len(content), len(got), err, inMemory)
		}
	}
}
