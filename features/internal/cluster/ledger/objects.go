package ledger

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

// The object store is a stream too. An object named ID_COUNT is that many chunks, each under its
// own subject and ending with its CRC-32. docs/architecture.md says why it is not the client's own.
const (
	storeName   = "PLAT_OBJECTS"
	storePrefix = "plat.object."

	// window is how many chunks are on their way at once.
	window = 8
	// chunkTime is how long one may take, an election included.
	chunkTime = 9500 * time.Millisecond
	// asksBeforeGone is how often a chunk must be missed, since any replica may answer and one may be behind.
	asksBeforeGone = 5
)

func chunkSubject(name string, number int64) string {
	return fmt.Sprint(storePrefix, name, ".", number)
}

// Upload stores an object on a majority, under a new name that starts with the prefix.
func (l *Ledger) Upload(ctx context.Context, prefix string, from *io.SectionReader) (name string, err error) {
	size := int64(l.MaxBytes())
	chunks := from.Size()/size + 1
	name = fmt.Sprint(prefix, rand.Text(), "_", chunks)
	sending, ctx := errgroup.WithContext(ctx)
	sending.SetLimit(window)
	for number := range chunks {
		sending.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			chunk := make([]byte, size, size+crc32.Size)
			read, err := from.ReadAt(chunk, number*size)
			if err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			chunk = binary.LittleEndian.AppendUint32(chunk[:read], crc32.ChecksumIEEE(chunk[:read]))
			ctx, cancel := context.WithTimeout(ctx, chunkTime)
			defer cancel()
			subject := chunkSubject(name, number)
			_, err = l.publish(ctx, subject, subject, chunk)
			return err
		})
	}
	return name, sending.Wait()
}

// Download writes an object.
func (l *Ledger) Download(ctx context.Context, name string, to io.Writer) error {
	_, count, _ := strings.Cut(name, "_")
	chunks, err := strconv.ParseInt(count, 10, 64)
	if err != nil {
		return fmt.Errorf("%.60q is not the name of an object", name)
	}
	for first := int64(0); first < chunks; first += window {
		batch := make([][]byte, min(window, chunks-first))
		fetching, ctx := errgroup.WithContext(ctx)
		for i := range batch {
			fetching.Go(func() (err error) {
				batch[i], err = l.chunk(ctx, chunkSubject(name, first+int64(i)))
				return err
			})
		}
		if err := fetching.Wait(); err != nil {
			return err
		}
		for _, chunk := range batch {
			if _, err := to.Write(chunk); err != nil {
				return err
			}
		}
	}
	return nil
}

// chunk asks until it has a sound copy.
func (l *Ledger) chunk(ctx context.Context, subject string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, chunkTime)
	defer cancel()
	for missed := 0; missed < asksBeforeGone; time.Sleep(retryPause) {
		attempt, cancel := context.WithTimeout(ctx, attemptTime)
		m, err := l.store.GetLastMsgForSubject(attempt, subject)
		cancel()
		if err == nil {
			end := len(m.Data) - crc32.Size
			if end >= 0 && crc32.ChecksumIEEE(m.Data[:end]) == binary.LittleEndian.Uint32(m.Data[end:]) {
				return m.Data[:end], nil
			}
			err = fmt.Errorf("%s fails its checksum", subject)
		}
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			missed++
		} else if ctx.Err() != nil {
			return nil, err
		}
	}
	return nil, ErrNotFound
}

// Objects returns about how many bytes are stored under each name, whole or not.
func (l *Ledger) Objects(ctx context.Context) (map[string]int64, error) {
	store, err := l.js.Stream(ctx, storeName) // As in Info, the shared handle cannot be asked.
	if err != nil {
		return nil, err
	}
	info, err := store.Info(ctx, jetstream.WithSubjectFilter(storePrefix+">"))
	if err != nil {
		return nil, err
	}
	objects := map[string]int64{}
	for subject := range info.State.Subjects {
		name, _, _ := strings.Cut(strings.TrimPrefix(subject, storePrefix), ".")
		objects[name] += int64(l.MaxBytes())
	}
	return objects, nil
}

// Remove deletes an object.
func (l *Ledger) Remove(ctx context.Context, name string) error {
	return l.store.Purge(ctx, jetstream.WithPurgeSubject(storePrefix+name+".*"))
}
