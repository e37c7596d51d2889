// Package dataset makes the benchmark's generated data, which is the same in every run.
package dataset

import (
	"bufio"
	"bytes"
	"os"
	"strconv"

	"plat/bench/versus/internal/must"
)

// WriteFile syncs the file, or its writing would fall within a measurement.
func WriteFile(path string, fill func(*bufio.Writer)) {
	file := must.Get(os.Create(path))
	out := bufio.NewWriterSize(file, 1<<20)
	fill(out)
	must.Succeed(out.Flush())
	must.Succeed(file.Sync())
	must.Succeed(file.Close())
}

// WriteCopies writes an export that many times, each copy step degrees east of the last, and with no ids.
func WriteCopies(out *bufio.Writer, ndjson []byte, copies int, step float64) {
	for i := range copies {
		for line := range bytes.Lines(ndjson) {
			start := bytes.Index(line, []byte(`"geometry":`))
			end := bytes.Index(line, []byte(`,"properties":`))
			text := append(out.AvailableBuffer(), `{"type":"Feature",`...)
			text = appendShifted(text, line[start:end], float64(i)*step)
			must.Get(out.Write(append(text, line[end:]...)))
		}
	}
}

// appendShifted adds east to the first number of each array of numbers.
func appendShifted(dst, geometry []byte, east float64) []byte {
	for {
		at := bytes.IndexByte(geometry, '[') + 1
		if at == 0 {
			return append(dst, geometry...)
		}
		dst = append(dst, geometry[:at]...)
		geometry = geometry[at:]
		startsNumber := geometry[0] == '-' || geometry[0] >= '0' && geometry[0] <= '9'
		if startsNumber {
			end := bytes.IndexByte(geometry, ',')
			x := must.Get(strconv.ParseFloat(string(geometry[:end]), 64))
			dst = strconv.AppendFloat(dst, x+east, 'f', -1, 64)
			geometry = geometry[end:]
		}
	}
}
