package geoparquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"plat/internal/fault"
)

const (
	// A page's claim to a size is taken on trust up to this ratio, the most that Snappy can reach.
	// Beyond it, memory is taken only as the content appears.
	trustedRatio = 22
	trustedBytes = 64 << 10
	// maxWindow is what Zstandard may allocate for such a page.
	maxWindow = 32 << 20
	// slackBytes is the most room that unpack uses past the end. Zstandard is faster for it.
	slackBytes = 64
)

var errSize = errors.New("it does not unpack to the size that its header gives")

var (
	gzipReaders = sync.Pool{New: func() any { return new(gzip.Reader) }}
	zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
		return zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true))
	})
)

func checkCodec(codec format.CompressionCodec) error {
	name := "an unknown codec"
	switch codec {
	case format.Uncompressed, format.Snappy, format.Gzip, format.Brotli, format.Zstd, format.Lz4, format.Lz4Raw:
		return nil
	case format.LZO:
		name = "LZO"
	}
	return fault.Invalid("the Parquet file is compressed with %s; save it with Snappy, Zstandard, gzip, Brotli or LZ4",
		name)
}

func trustedSize(packed []byte) int { return trustedBytes + trustedRatio*len(packed) }

// unpack appends what packed holds, which must be exactly size bytes.
func unpack(dst []byte, codec format.CompressionCodec, packed []byte, size int) ([]byte, error) {
	if size == 0 {
		return dst, nil
	}
	end := len(dst) + size
	var err error
	switch codec {
	case format.Snappy:
		dst, err = unpackSnappy(dst, packed, size)
	case format.Gzip:
		dst, err = unpackGzip(dst, packed, size)
	case format.Brotli:
		dst, err = unpackStream(dst, brotli.NewReader(bytes.NewReader(packed)), size, trustedSize(packed))
	case format.Zstd:
		dst, err = unpackZstd(dst, packed, size)
	case format.Lz4:
		dst, err = unpackHadoop(dst, packed, size)
	case format.Lz4Raw:
		dst, err = unpackLZ4(dst, packed, size)
	default:
		dst = append(dst, packed...)
	}
	if err == nil && len(dst) != end {
		err = errSize
	}
	return dst, err
}

func unpackSnappy(dst, packed []byte, size int) ([]byte, error) {
	claimed, err := snappy.DecodedLen(packed)
	if err != nil || claimed != size || size > trustedSize(packed) {
		return nil, errSize
	}
	start := len(dst)
	dst = slices.Grow(dst, size)[:start+size]
	_, err = snappy.Decode(dst[start:], packed)
	return dst, err
}

func unpackGzip(dst, packed []byte, size int) ([]byte, error) {
	r := gzipReaders.Get().(*gzip.Reader)
	defer gzipReaders.Put(r)
	if err := r.Reset(bytes.NewReader(packed)); err != nil {
		return nil, err
	}
	return unpackStream(dst, r, size, trustedSize(packed))
}

func unpackZstd(dst, packed []byte, size int) ([]byte, error) {
	if size <= trustedSize(packed) {
		decoder, err := zstdDecoder()
		if err != nil {
			return nil, err
		}
		return decoder.DecodeAll(packed, slices.Grow(dst, size+slackBytes))
	}
	r, err := zstd.NewReader(bytes.NewReader(packed),
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxWindow))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return unpackStream(dst, r, size, trustedSize(packed))
}

// unpackStream appends at most one byte more than size, and at first makes room for no more than step.
func unpackStream(dst []byte, from io.Reader, size, step int) ([]byte, error) {
	for end := len(dst) + size + 1; len(dst) < end; {
		if len(dst) == cap(dst) {
			dst = slices.Grow(dst, min(end-len(dst), max(step, len(dst))))
		}
		n, err := from.Read(dst[len(dst):min(cap(dst), end)])
		dst = dst[:len(dst)+n]
		if err == io.EOF {
			break
		}
		if err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func unpackLZ4(dst, packed []byte, size int) ([]byte, error) {
	if size > trustedSize(packed) && measureLZ4(packed) != size {
		return nil, errSize
	}
	start := len(dst)
	dst = slices.Grow(dst, size)
	n, err := lz4.UncompressBlock(packed, dst[start:start+size])
	if err != nil {
		return nil, err
	}
	return dst[:start+n], nil
}

// measureLZ4 adds up the lengths of a block's literals and matches.
func measureLZ4(block []byte) (size int) {
	const offsetBytes, leastMatch = 2, 4
	at := 0
	length := func(nibble byte) int {
		total := int(nibble)
		for more := nibble == 15; more && at < len(block); at++ {
			total += int(block[at])
			more = block[at] == 255
		}
		return total
	}
	for at < len(block) {
		token := block[at]
		at++
		literals := length(token >> 4)
		size += literals
		at += literals + offsetBytes
		if at <= len(block) {
			size += leastMatch + length(token&15)
		}
	}
	return size
}

// unpackHadoop reads the older codec LZ4: blocks that each follow their two sizes, or from some writers a bare one.
func unpackHadoop(dst, packed []byte, size int) ([]byte, error) {
	const headerBytes = 8
	out := dst
	rest := packed
	for len(rest) >= headerBytes {
		blockSize := int64(binary.BigEndian.Uint32(rest))
		packedSize := int64(binary.BigEndian.Uint32(rest[4:]))
		if packedSize > int64(len(rest)-headerBytes) || blockSize > int64(len(dst)+size-len(out)) {
			break
		}
		longer, err := unpackLZ4(out, rest[headerBytes:][:packedSize], int(blockSize))
		if err != nil {
			break
		}
		out = longer
		rest = rest[headerBytes+packedSize:]
	}
	if len(rest) == 0 && len(out) == len(dst)+size {
		return out, nil
	}
	return unpackLZ4(dst, packed, size)
}
