package tiles

import (
	"slices"

	"github.com/klauspost/compress/gzip"

	"plat/internal/halt"
)

// packPiece is how much is gzipped between two chances to stop. Few tiles that fit have as much.
const packPiece = 8 << 20

// packer gzips tiles, and keeps its buffers for the next.
type packer struct {
	packed  []byte
	writers map[int]*gzip.Writer
}

func (p *packer) Write(data []byte) (int, error) {
	p.packed = append(p.packed, data...)
	return len(data), nil
}

// pack fills packed and returns its size. detailed is how many of the bytes are outlines of many vertices.
func (p *packer) pack(m *halt.Meter, raw []byte, detailed int) (int, error) {
	// This level's table of matches stays in the processor's cache.
	// On tiles it is quicker than level 1, and about as small.
	level := gzip.StatelessCompression
	// Outlines have few matches. In a small tile, not looking saves half the time for under a tenth more bytes.
	if len(raw) < 32<<10 && 2*detailed > len(raw) {
		level = gzip.HuffmanOnly
	}
	if p.writers == nil {
		p.writers = map[int]*gzip.Writer{}
	}
	if p.writers[level] == nil {
		p.writers[level], _ = gzip.NewWriterLevel(nil, level) // The level is valid.
	}
	w := p.writers[level]
	p.packed = p.packed[:0]
	w.Reset(p)
	for piece := range slices.Chunk(raw, packPiece) {
		if m.Stops(len(piece) / halt.BytesPerStep) {
			return 0, m.Err()
		}
		_, _ = w.Write(piece) // A packer does not fail.
	}
	_ = w.Close()
	return len(p.packed), nil
}
