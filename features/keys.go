package features

import "encoding/binary"

// The stored keys; docs/format.md describes their values.
//
//	a                                  the last sequence number
//	c name 0x00                        a collection's head
//	g generation part page revision    a page, a schema or a summary
//
// An import writes its pages and then its summaries, past the end of all other
// keys. The storage engine then has nothing to merge them with.
var (
	sequenceKey      = []byte("a")
	headPrefix       = []byte("c")
	generationPrefix = []byte("g")
)

// part tells apart a generation's values. Each part is contiguous on disk, so
// reading the summaries reads no geometry.
type part byte

const (
	pagePart    part = 'p'
	schemaPart  part = 's'
	summaryPart part = 'u'
)

func headKey(name string) []byte { return []byte(string(headPrefix) + name + "\x00") }
func headName(key []byte) string { return string(key[len(headPrefix) : len(key)-1]) }

func generationKey(number uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 22), generationPrefix...), number)
}

func generationOf(key []byte) uint64 { return binary.BigEndian.Uint64(key[len(generationPrefix):]) }

func (g *generation) partKey(p part) []byte { return append(generationKey(g.number), byte(p)) }

func (g *generation) key(p part, pageNumber int, revision uint64) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(g.partKey(p), uint32(pageNumber)), revision)
}

func splitKey(key []byte) (pageNumber int, revision uint64) {
	tail := key[len(key)-12:]
	return int(binary.BigEndian.Uint32(tail)), binary.BigEndian.Uint64(tail[4:])
}

// pageKeys returns a page's two keys in the order for deleting them. A summary
// is written first and deleted last, so the summaries list every page on disk.
func (g *generation) pageKeys(pageNumber int, revision uint64) [][]byte {
	return [][]byte{g.key(pagePart, pageNumber, revision), g.key(summaryPart, pageNumber, revision)}
}
