package geoparquet

import (
	"errors"
	"sync"
)

const (
	jobBytes  = 256 << 10
	jobRows   = 2048
	cellBytes = 16
)

var errFull = errors.New("the packet is full")

// cell is a leaf's value, or its absence.
type cell struct {
	// bits is a number's, or else the offset of size bytes in the packet's content.
	bits uint64
	size uint32
	// definition counts the optional and repeated fields above the value that are present, itself included.
	// repetition is the depth of the list in which it starts an item, or 0 if it is its column's first in the row.
	definition, repetition uint8
}

// packet is whole rows, end to end. A row has the cells of each column in turn.
type packet struct {
	cells   []cell
	content []byte
	rows    int
	// textBytes is what the cells' names and brackets will add.
	textBytes int
}

var packets = sync.Pool{New: func() any { return &packet{content: make([]byte, 0, jobBytes+jobBytes/8)} }}

func (p *packet) size() int { return len(p.cells)*cellBytes + len(p.content) + p.textBytes }

func (p *packet) bytes(c cell) []byte { return p.content[c.bits:][:c.size] }

func (p *packet) release() {
	if cap(p.cells)*cellBytes+cap(p.content) <= 8*jobBytes {
		*p = packet{cells: p.cells[:0], content: p.content[:0]}
		packets.Put(p)
	}
}
