package geoparquet

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

func TestOlderLZ4IsReadFramedOrBare(t *testing.T) {
	text := bytes.Repeat([]byte("a street, "), 40_000)
	block := make([]byte, lz4.CompressBlockBound(len(text)))
	n, err := lz4.CompressBlock(text, block, nil)
	if err != nil {
		t.Fatal(err)
	}
	block = block[:n]
	frame := binary.BigEndian.AppendUint32(nil, uint32(len(text)))
	frame = binary.BigEndian.AppendUint32(frame, uint32(n))
	frame = append(frame, block...)
	for copies, packed := range map[int][]byte{1: block, 2: bytes.Repeat(frame, 2)} {
		want := bytes.Repeat(text, copies)
		got, err := unpack(nil, format.Lz4, packed, len(want))
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("%d blocks: got %d of %d bytes, %v", copies, len(got), len(want), err)
		}
		if _, err := unpack(nil, format.Lz4, packed, len(want)+1); err == nil {
			t.Errorf("%d blocks: a wrong size passes", copies)
		}
	}
}
