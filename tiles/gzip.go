package tiles

import "github.com/klauspost/compress/gzip"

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
func (p *packer) pack(raw []byte, detailed int) int {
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
	_, _ = w.Write(raw) // A packer does not fail.
	_ = w.Close()
	return len(p.packed)
}
