package flatgeobuf

import (
	"bufio"
	"cmp"
	"io"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/tabulate"
	"plat/internal/geometry/hilbert"
	"plat/internal/store/disk"
)

const writeBytes = 1 << 20

// write reads the records twice: for the header's types, and to encode the features. These wait in a
// scratch file, since the index comes before them and needs their sizes. Only its leaves are kept in memory.
func write(out *chunk.Output) error {
	l, err := survey(out)
	if err != nil {
		return err
	}
	scratch, err := disk.NewScratch(out.ScratchDir)
	if err != nil {
		return err
	}
	defer scratch.Close()
	e := newEncoder(l)
	leaves, err := encodeFeatures(out, e, scratch)
	if err != nil {
		return err
	}
	for _, warning := range l.warnings {
		out.Warn(warning)
	}
	order := hilbertOrder(leaves)
	// The wrapper hides any ReadFrom, which would pass each small run on alone. An error sticks until Flush.
	to := bufio.NewWriterSize(struct{ io.Writer }{out.To}, writeBytes)
	_, _ = to.WriteString(magic)
	_, _ = to.Write(e.header(out.Name, out.Title))
	writeIndex(to, leaves, order)
	for len(order) > 0 {
		offset, size, count := nextRun(leaves, order)
		order = order[count:]
		_, err := to.ReadFrom(io.NewSectionReader(scratch, offset, size))
		if err := cmp.Or(err, out.Context.Err()); err != nil {
			return err
		}
	}
	return to.Flush()
}

func encodeFeatures(out *chunk.Output, e *encoder, scratch io.Writer) ([]leaf, error) {
	to := bufio.NewWriterSize(scratch, writeBytes)
	leaves := make([]leaf, 0, e.count)
	var offset int64
	err := tabulate.Each(out, func(record features.Record) error {
		size, err := to.Write(e.feature(record))
		leaves = append(leaves, leaf{box: tabulate.Geometry(record).Bounds(), offset: offset, size: int64(size)})
		offset += int64(size)
		return err
	})
	if err != nil {
		return nil, err
	}
	return leaves, to.Flush()
}

// nextRun measures the first features of the order that lie end to end in the scratch file.
func nextRun(leaves []leaf, order []hilbert.Keyed) (offset, size int64, count int) {
	offset = leaves[order[0].Item].offset
	for count < len(order) && size < writeBytes && leaves[order[count].Item].offset == offset+size {
		size += leaves[order[count].Item].size
		count++
	}
	return offset, size, count
}
