package layer

import "encoding/binary"

// The stored keys; docs/format.md describes their values.
//
//	a                                  the last sequence number, and its place in a log
//	c name 0x00                        a collection's head
//	g generation part page revision    a page, a schema or a summary
//
// An import writes its pages and then its summaries, past the end of all other
// keys. The storage engine then has nothing to merge them with.
const (
	sequenceKey      = "a"
	headPrefix       = "c"
	generationPrefix = "g"

	pageKeyBytes = len(generationPrefix) + 8 + 1 + 4 + 8
)

// part tells apart a generation's values. Each part is contiguous on disk, so
// reading the summaries reads no geometry.
type part byte

const (
	pagePart    part = 'p'
	schemaPart  part = 's'
	summaryPart part = 'u'
)

// Mark tells which changes a state includes.
type Mark struct {
	// Sequence is the number of the last change.
	Sequence uint64
	// Place is where that change stands in a cluster's log, or 0 if it came from none.
	Place uint64
}

// Entry returns the key and value that record the mark.
func (m Mark) Entry() (key, value []byte) {
	value = le.AppendUint64(nil, m.Sequence)
	if m.Place != 0 {
		value = le.AppendUint64(value, m.Place)
	}
	return []byte(sequenceKey), value
}

// HeadKey returns the key of a collection's head. Deleting it drops the collection.
func HeadKey(name string) []byte { return []byte(headPrefix + name + "\x00") }

func headName(key []byte) string { return string(key[len(headPrefix) : len(key)-1]) }

// GenerationKey returns the prefix of all that a generation stores.
func GenerationKey(number uint64) []byte {
	key := make([]byte, 0, pageKeyBytes)
	key = append(key, generationPrefix...)
	return binary.BigEndian.AppendUint64(key, number)
}

func generationOf(key []byte) uint64 { return binary.BigEndian.Uint64(key[len(generationPrefix):]) }

func (l *Layer) partKey(p part) []byte { return append(GenerationKey(l.head.Generation), byte(p)) }

func (l *Layer) key(p part, pageNumber int, revision uint64) []byte {
	key := binary.BigEndian.AppendUint32(l.partKey(p), uint32(pageNumber))
	return binary.BigEndian.AppendUint64(key, revision)
}

func splitKey(key []byte) (pageNumber int, revision uint64) {
	tail := key[len(key)-12:]
	return int(binary.BigEndian.Uint32(tail)), binary.BigEndian.Uint64(tail[4:])
}

// schemaKey returns the key of the schema that the head names.
func (l *Layer) schemaKey() []byte { return l.key(schemaPart, 0, l.head.SchemaRevision) }

// pageKeys returns a page's two keys in the order for deleting them. A summary
// is written first and deleted last, so the summaries list every page on disk.
func (l *Layer) pageKeys(pageNumber int, revision uint64) [][]byte {
	return [][]byte{l.key(pagePart, pageNumber, revision), l.key(summaryPart, pageNumber, revision)}
}
