package layer

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"

	"plat/internal/store/backup"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// unpackBatchBytes is how much of a backup is written with one commit.
const unpackBatchBytes = 2 << 20

// Unpack writes a backup's collections beside those of a store that is in use, each as a generation
// from newGeneration, and opens them. They have the slots that they had. Their heads are not yet stored.
func Unpack(ctx context.Context, backing *Backing, from io.Reader, newGeneration func() uint64) ([]*Layer, error) {
	records, err := backup.NewReader(from)
	if err != nil {
		return nil, err
	}
	var layers []*Layer
	var batch kv.Batch
	// A collection's values come together, and its head last.
	generation := newGeneration()
	for ctx.Err() == nil {
		key, value, err := records.Next()
		if err != nil || len(key) == 0 {
			return layers, err
		}
		if bytes.HasPrefix(key, []byte(generationPrefix)) {
			prefix := GenerationKey(generation)
			batch.Set(append(prefix, key[len(prefix):]...), value)
		}
		isHead := bytes.HasPrefix(key, []byte(headPrefix))
		if isHead || batch.Size() >= unpackBatchBytes {
			if err := backing.Commit(&batch); err != nil {
				return nil, err
			}
			batch = kv.Batch{}
		}
		if !isHead {
			continue
		}
		stored := Stored{Name: headName(key)}
		if err := json.Unmarshal(value, &stored.Head); err != nil {
			return nil, err
		}
		stored.Head.Generation = generation
		l := Open(backing, stored, func() error { return nil })
		if l.damage != nil {
			return nil, l.damage
		}
		layers = append(layers, l)
		generation = newGeneration()
	}
	return nil, ctx.Err()
}

// HeadEntry returns the key and value whose storing commits a layer from Unpack.
func (l *Layer) HeadEntry() (key, value []byte) { return HeadKey(l.name), mustJSON(l.head) }

// Digest is the same for two lists of layers only if they have the same settings, and features in the same slots.
func Digest(ctx context.Context, layers []*Layer) (string, error) {
	hash := sha256.New()
	var buffer []byte
	for _, l := range layers {
		head := l.head
		head.Generation = 0
		head.Revision = 0
		head.SchemaRevision = 0
		hash.Write(mustJSON(Stored{Name: l.name, Head: head}))
		skimmer := l.Skim()
		for slot := range l.Slots(0) {
			r, err := skimmer.Record(slot)
			if err != nil {
				return "", err
			}
			if err := ctx.Err(); err != nil {
				return "", err
			}
			buffer = le.AppendUint32(buffer[:0], uint32(slot))
			buffer = page.Encode(buffer, []page.Item{r.Item()})
			hash.Write(buffer)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
