// Package pmtiles writes PMTiles archives, version 3, of gzipped vector tiles.
package pmtiles

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/gzip"

	"plat/internal/store/disk"
)

const (
	headerBytes = 127
	// rootLimit is how far into the file the root directory may reach: a reader's first request.
	rootLimit = 16384
	// shareBelow is the size of the tiles that are checked for repeats, such as those within one polygon.
	shareBelow = 4096
)

// Place is a tile's position along its zoom's Hilbert curve. Its children are at 4p to 4p+3.
type Place uint64

// XY returns the tile's x and y at a zoom.
func (p Place) XY(z int) (x, y int) {
	for side := 1; side < 1<<z; side *= 2 {
		right := int(p>>1) & 1
		up := (int(p) ^ right) & 1
		if up == 0 && right == 1 {
			x, y = side-1-y, side-1-x
		} else if up == 0 {
			x, y = y, x
		}
		x, y = x+side*right, y+side*up
		p /= 4
	}
	return x, y
}

type entry struct {
	id, offset, length uint64
	// run is how many consecutive tiles have the data, or 0 if it is a leaf directory.
	run uint64
}

// Writer holds the tiles in a scratch file until the directories, which go first, are known.
type Writer struct {
	scratch         *disk.Scratch
	data            *bufio.Writer
	size            uint64
	entries         []entry
	shared          map[[sha256.Size]byte]uint64
	tiles, contents uint64
}

// NewWriter starts an archive. The caller closes the scratch file.
func NewWriter(scratch *disk.Scratch) *Writer {
	return &Writer{
		scratch: scratch,
		data:    bufio.NewWriterSize(scratch, 1<<20),
		shared:  map[[sha256.Size]byte]uint64{},
	}
}

// Add takes tiles in the order of zoom, then place.
func (w *Writer) Add(z int, place Place, data []byte) error {
	offset, err := w.store(data)
	if err != nil {
		return err
	}
	w.tiles++
	inLowerZooms := uint64(1<<(2*z)-1) / 3
	id := inLowerZooms + uint64(place)
	if len(w.entries) > 0 {
		last := &w.entries[len(w.entries)-1]
		if last.offset == offset && last.id+last.run == id {
			last.run++
			return nil
		}
	}
	w.entries = append(w.entries, entry{id: id, offset: offset, length: uint64(len(data)), run: 1})
	return nil
}

// store writes a tile's data, unless it repeats an earlier tile's, and returns where it is.
func (w *Writer) store(data []byte) (offset uint64, err error) {
	offset = w.size
	if len(data) < shareBelow {
		sum := sha256.Sum256(data)
		if earlier, ok := w.shared[sum]; ok {
			return earlier, nil
		}
		w.shared[sum] = offset
	}
	if _, err := w.data.Write(data); err != nil {
		return 0, err
	}
	w.size += uint64(len(data))
	w.contents++
	return offset, nil
}

// Description is what the header says of the map.
type Description struct {
	MaxZoom  int
	Bounds   [4]float64
	Center   [3]float64
	Metadata []byte
}

// Finish writes the archive.
func (w *Writer) Finish(out io.Writer, d Description) error {
	if err := w.data.Flush(); err != nil {
		return err
	}
	root, leaves := w.directories()
	metadata := compress(d.Metadata)
	header := w.header(d, root, metadata, leaves)
	if _, err := out.Write(slices.Concat(header, root, metadata, leaves)); err != nil {
		return err
	}
	_, err := io.Copy(out, io.NewSectionReader(w.scratch, 0, int64(w.size)))
	return err
}

// header returns the start of an archive in which the sections come next, and then the tiles.
func (w *Writer) header(d Description, sections ...[]byte) []byte {
	header := []byte("PMTiles\x03")
	offset := uint64(headerBytes)
	for _, section := range sections {
		header = binary.LittleEndian.AppendUint64(header, offset)
		header = binary.LittleEndian.AppendUint64(header, uint64(len(section)))
		offset += uint64(len(section))
	}
	for _, n := range [...]uint64{offset, w.size, w.tiles, uint64(len(w.entries)), w.contents} {
		header = binary.LittleEndian.AppendUint64(header, n)
	}
	const (
		clustered   = 1
		gzipped     = 2
		vectorTiles = 1
		minZoom     = 0
	)
	header = append(header, clustered, gzipped, gzipped, vectorTiles, minZoom, byte(d.MaxZoom))
	header = appendDegrees(header, d.Bounds[:])
	header = append(header, byte(d.Center[2]))
	return appendDegrees(header, d.Center[:2])
}

func appendDegrees(dst []byte, degrees []float64) []byte {
	for _, v := range degrees {
		dst = binary.LittleEndian.AppendUint32(dst, uint32(int32(math.Round(v*1e7))))
	}
	return dst
}

// directories puts the entries in the root if they fit, and otherwise in leaves.
func (w *Writer) directories() (root, leaves []byte) {
	root = directory(w.entries)
	for perLeaf := 4096; headerBytes+len(root) > rootLimit; perLeaf *= 2 {
		var pointers []entry
		leaves = nil
		for some := range slices.Chunk(w.entries, perLeaf) {
			leaf := directory(some)
			pointers = append(pointers, entry{id: some[0].id, offset: uint64(len(leaves)), length: uint64(len(leaf))})
			leaves = append(leaves, leaf...)
		}
		root = directory(pointers)
	}
	return root, leaves
}

// directory stores entries by column. An offset is 0 where the data follows the previous entry's.
func directory(entries []entry) []byte {
	var columns [4][]byte
	var previous entry
	for i, e := range entries {
		offset := e.offset + 1
		if i > 0 && e.offset == previous.offset+previous.length {
			offset = 0
		}
		for k, v := range [...]uint64{e.id - previous.id, e.run, e.length, offset} {
			columns[k] = binary.AppendUvarint(columns[k], v)
		}
		previous = e
	}
	count := binary.AppendUvarint(nil, uint64(len(entries)))
	return compress(slices.Concat(count, columns[0], columns[1], columns[2], columns[3]))
}

func compress(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data) // A bytes.Buffer does not fail.
	_ = w.Close()
	return out.Bytes()
}
