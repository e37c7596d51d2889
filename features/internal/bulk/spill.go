package bulk

import (
	"bufio"
	"io"

	"plat/internal/store/disk"
)

const (
	// spillBytes is about the size of a write to the scratch file.
	spillBytes = 512 << 10
	// The merge reads a block of each run at a time. These bound its size, unless a row is longer.
	minBlockBytes = 4 << 10
	maxBlockBytes = 64 << 10
)

// spill sorts a run and writes its rows to the end of the scratch file.
func (s *sorter) spill(held *heldRun) error {
	if s.scratch == nil {
		scratch, err := disk.NewScratch(s.dir)
		if err != nil {
			return err
		}
		s.scratch = scratch
	}
	held.sort()
	start := s.scratch.Size()
	if err := writeRun(s.scratch, held); err != nil {
		return err
	}
	s.runs = append(s.runs, &spilledRun{
		file:       s.scratch,
		at:         start,
		end:        s.scratch.Size(),
		blockBytes: min(max(s.budget>>10, minBlockBytes), maxBlockBytes),
	})
	return nil
}

func writeRun(out io.Writer, from run) error {
	buffer := bufio.NewWriterSize(out, spillBytes)
	var rows []row
	for {
		var err error
		rows, err = from.next(rows[:0])
		if err != nil {
			return err
		}
		if len(rows) == 0 {
			return buffer.Flush()
		}
		for _, r := range rows {
			if _, err := buffer.Write(r); err != nil {
				return err
			}
		}
	}
}

// spilledRun is the rows that are still to be read from a stretch of a scratch file.
type spilledRun struct {
	file       io.ReaderAt
	at, end    int64
	blockBytes int
	// block is used again for every read that is no longer than blockBytes.
	block []byte
}

func (s *spilledRun) next(rows []row) ([]row, error) {
	if s.at == s.end {
		return rows, nil
	}
	block, err := s.read(min(int64(s.blockBytes), s.end-s.at))
	if err == nil && !startsWithWholeRow(block) {
		block, err = s.read(int64(le.Uint32(block)))
	}
	if err != nil {
		return nil, err
	}
	for startsWithWholeRow(block) {
		r := firstRow(block)
		rows = append(rows, r)
		block = block[len(r):]
		s.at += int64(len(r))
	}
	return rows, nil
}

func (s *spilledRun) read(size int64) ([]byte, error) {
	if s.block == nil {
		s.block = make([]byte, s.blockBytes)
	}
	block := s.block[:min(size, int64(s.blockBytes))]
	if size > int64(len(block)) {
		block = make([]byte, size)
	}
	_, err := s.file.ReadAt(block, s.at)
	return block, err
}

func startsWithWholeRow(data []byte) bool {
	return len(data) >= rowHeader && int(le.Uint32(data)) <= len(data)
}
