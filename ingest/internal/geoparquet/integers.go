package geoparquet

import (
	"encoding/binary"
	"math"
)

// bitsAt returns width bits from a position, the lowest first. Those past the end are zero.
func bitsAt(data []byte, position, width uint64) uint64 {
	at := position / 8
	shift := position % 8
	if at+8 <= uint64(len(data)) && shift+width <= 64 {
		return binary.LittleEndian.Uint64(data[at:]) >> shift & (1<<width - 1)
	}
	var window [9]byte
	copy(window[:], data[min(at, uint64(len(data))):])
	return (binary.LittleEndian.Uint64(window[:])>>shift | uint64(window[8])<<(64-shift)) & (1<<width - 1)
}

// hybrid reads the encoding RLE: runs of one number, and runs of numbers packed in width bits each.
type hybrid struct {
	data  []byte
	width uint64
	// repeats is how many more times value comes.
	repeats, value uint64
	// packed has count more numbers, from the bit at position on.
	packed          []byte
	count, position uint64
}

func (h *hybrid) next() (_ uint64, ok bool) {
	for {
		if h.repeats > 0 {
			h.repeats--
			return h.value, true
		}
		if h.count > 0 {
			h.count--
			h.position += h.width
			return bitsAt(h.packed, h.position-h.width, h.width), true
		}
		if !h.startRun() {
			return 0, false
		}
	}
}

func (h *hybrid) startRun() bool {
	header, n := binary.Uvarint(h.data)
	if n <= 0 || header > math.MaxUint32 {
		return false
	}
	rest := h.data[n:]
	size := (h.width + 7) / 8
	switch {
	case h.width == 0 && header&1 == 1:
		h.repeats = header / 2 * 8
	case header&1 == 1:
		// Some writers leave out the padding of the last run.
		size = min(header/2*h.width, uint64(len(rest)))
		h.packed = rest
		h.position = 0
		h.count = size * 8 / h.width
	case size > uint64(len(rest)):
		return false
	default:
		h.repeats = header / 2
		h.value = bitsAt(rest, 0, 8*size)
	}
	h.data = rest[size:]
	return true
}

// deltas reads the encoding DELTA_BINARY_PACKED: blocks of differences, in miniblocks that each have a width.
type deltas struct {
	data []byte
	// miniblocks is how many a block has, and span how many numbers each of those has.
	miniblocks, span uint64
	// left counts the numbers to come. The first is value itself.
	left    uint64
	value   uint64
	started bool
	// least is the present block's smallest difference, and widths has those of its miniblocks to come.
	least  uint64
	widths []byte
	// packed has count more differences, from the bit at position on.
	packed                 []byte
	count, position, width uint64
}

func newDeltas(data []byte) (d deltas, ok bool) {
	var header [3]uint64
	for i := range header {
		number, n := binary.Uvarint(data)
		if n <= 0 || number > math.MaxInt32 {
			return d, false
		}
		header[i] = number
		data = data[n:]
	}
	blockSize := header[0]
	miniblocks := header[1]
	first, n := binary.Varint(data)
	if n <= 0 || blockSize == 0 || miniblocks == 0 || blockSize%(8*miniblocks) != 0 {
		return d, false
	}
	span := blockSize / miniblocks
	return deltas{data: data[n:], miniblocks: miniblocks, span: span, left: header[2], value: uint64(first)}, true
}

func (d *deltas) next() (_ uint64, ok bool) {
	if d.left == 0 || d.started && d.count == 0 && !d.startMiniblock() {
		return 0, false
	}
	d.left--
	if d.started {
		d.value += d.least + bitsAt(d.packed, d.position, d.width)
		d.position += d.width
		d.count--
	}
	d.started = true
	return d.value, true
}

func (d *deltas) startMiniblock() bool {
	if len(d.widths) == 0 {
		least, n := binary.Varint(d.data)
		if n <= 0 || d.miniblocks > uint64(len(d.data)-n) {
			return false
		}
		d.least = uint64(least)
		d.widths = d.data[n:][:d.miniblocks]
		d.data = d.data[n:][d.miniblocks:]
	}
	d.width = uint64(d.widths[0])
	d.widths = d.widths[1:]
	d.count = min(d.span, d.left)
	d.position = 0
	d.packed = d.data
	d.data = d.data[min(d.span*d.width/8, uint64(len(d.data))):]
	return d.width <= 64 && d.count*d.width <= 8*uint64(len(d.packed))
}

// splitDeltas returns a reader of the numbers that data starts with, and what follows them.
func splitDeltas(data []byte) (d deltas, rest []byte, ok bool) {
	d, ok = newDeltas(data)
	skipper := d
	skipper.left -= min(skipper.left, 1)
	for ok && skipper.left > 0 {
		ok = skipper.startMiniblock()
		skipper.left -= skipper.count
	}
	return d, skipper.data, ok
}
