package geoparquet

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

const (
	maxFooterBytes = 128 << 20
	// tailBytes is the footer's length and the closing magic number.
	tailBytes = 8
)

// footer is the part of [format.FileMetaData] that is needed. Statistics would take ten times the memory.
type footer struct {
	Schema     []format.SchemaElement `thrift:"2,required"`
	Rows       int64                  `thrift:"3,required"`
	Groups     []rowGroup             `thrift:"4,required"`
	Metadata   []keyValue             `thrift:"5,optional"`
	Encryption thrift.Null[struct{}]  `thrift:"8,optional"`
}

type keyValue struct {
	Key   string `thrift:"1,required"`
	Value string `thrift:"2,optional"`
}

type rowGroup struct {
	Chunks []columnChunk `thrift:"1,required"`
	Rows   int64         `thrift:"3,required"`
}

type columnChunk struct {
	OtherFile string      `thrift:"1,optional"`
	Layout    chunkLayout `thrift:"3,optional"`
}

type chunkLayout struct {
	Codec            format.CompressionCodec `thrift:"4,required"`
	Values           int64                   `thrift:"5,required"`
	Size             int64                   `thrift:"7,required"`
	DataOffset       int64                   `thrift:"9,required"`
	DictionaryOffset int64                   `thrift:"11,optional"`
}

// start is the offset of the chunk's first page. Writers put 0 for a kind of page that it does not have.
func (c chunkLayout) start() int64 {
	if c.DictionaryOffset > 0 && (c.DataOffset == 0 || c.DictionaryOffset < c.DataOffset) {
		return c.DictionaryOffset
	}
	return c.DataOffset
}

func readFooter(file *spool.File) (*footer, error) {
	tail, err := file.Bytes(max(file.Size()-tailBytes, 0), tailBytes)
	switch {
	case err != nil:
		return nil, err
	case len(tail) == tailBytes && string(tail[4:]) == encryptedMagic:
		return nil, encrypted()
	case len(tail) < tailBytes || string(tail[4:]) != magic:
		return nil, fault.Invalid("the Parquet file is cut short: it does not end with a footer; send it again")
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	start := file.Size() - tailBytes - size
	if start < int64(len(magic)) {
		return nil, damaged("its footer claims %d bytes, more than the file has", size)
	}
	if size > maxFooterBytes {
		return nil, fault.New(fault.ErrTooLarge, "the Parquet file's footer is over %d MB; "+
			"save it with larger row groups", maxFooterBytes>>20)
	}
	data, err := file.Bytes(start, size)
	if err != nil {
		return nil, err
	}
	f := new(footer)
	if _, err := decodeThrift(data, f); err != nil {
		return nil, damaged("its footer cannot be read: %.200s", err)
	}
	if f.Encryption.Valid {
		return nil, encrypted()
	}
	return f, nil
}

// check compares the row groups with the schema's number of leaves, and with the file.
func (f *footer) check(leaves int, fileSize int64) error {
	var rows, bytes int64
	for _, group := range f.Groups {
		if group.Rows == 0 {
			continue
		}
		if group.Rows < 0 || len(group.Chunks) != leaves {
			return damaged("a row group has %d rows and %d of %d columns", group.Rows, len(group.Chunks), leaves)
		}
		rows += group.Rows
		for _, c := range group.Chunks {
			if c.OtherFile != "" {
				return fault.Invalid("this Parquet file only lists others, such as %.100q; import those", c.OtherFile)
			}
			// Chunks that share their bytes would have a small file read over and over.
			start := c.Layout.start()
			if start < 0 || c.Layout.Size < 0 || c.Layout.Size > fileSize-max(start, bytes) {
				return damaged("its columns do not fit in its %d bytes", fileSize)
			}
			bytes += c.Layout.Size
		}
	}
	if rows < f.Rows {
		return damaged("it claims %d rows, but its row groups have %d", f.Rows, rows)
	}
	return nil
}

// value returns "" if the metadata lack the key.
func (f *footer) value(key string) string {
	for _, pair := range f.Metadata {
		if pair.Key == key {
			return pair.Value
		}
	}
	return ""
}
