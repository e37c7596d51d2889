package ledger

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// An object store is a stream, with a subject for each object's description and one for its chunks.
const (
	bucketName        = "plat"
	bucketStream      = "OBJ_" + bucketName
	descriptionPrefix = "$O." + bucketName + ".M."
	chunksPrefix      = "$O." + bucketName + ".C."
)

// The client sends all of an object before it waits for any of it, and a server drops what it cannot hold.
// So one of Plat's, named ID_COUNT, is that many pieces ID_COUNT.0 and so on, each an object of the store.
const (
	pieceBytes = 8 << 20
	// pieceTime is how long one may take, an election included.
	pieceTime = 9500 * time.Millisecond
)

func pieceName(name string, number int64) string { return fmt.Sprint(name, ".", number) }

// persist repeats a piece's transfer until it succeeds, is not found, or has had its time.
func persist(ctx context.Context, transfer func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, pieceTime)
	defer cancel()
	for {
		err := transfer(ctx)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			return ErrNotFound
		}
		if err == nil || ctx.Err() != nil {
			return err
		}
		time.Sleep(4 * retryPause)
	}
}

// Upload stores an object on a majority, under a new name that starts with the prefix.
func (l *Ledger) Upload(ctx context.Context, prefix string, from *io.SectionReader) (name string, err error) {
	pieces := from.Size()/pieceBytes + 1
	name = fmt.Sprint(prefix, rand.Text(), "_", pieces)
	for number := range pieces {
		err := persist(ctx, func(ctx context.Context) error {
			meta := jetstream.ObjectMeta{Name: pieceName(name, number)}
			meta.Opts = &jetstream.ObjectMetaOptions{ChunkSize: uint32(l.MaxBytes())}
			_, err := l.objects.Put(ctx, meta, io.NewSectionReader(from, number*pieceBytes, pieceBytes))
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return name, nil
}

// Download writes an object, each piece once it has passed its digest.
func (l *Ledger) Download(ctx context.Context, name string, to io.Writer) error {
	_, count, _ := strings.Cut(name, "_")
	pieces, err := strconv.ParseInt(count, 10, 64)
	if err != nil {
		return fmt.Errorf("%.60q is not the name of an object", name)
	}
	var piece bytes.Buffer
	piece.Grow(pieceBytes + bytes.MinRead)
	for number := range pieces {
		err := persist(ctx, func(ctx context.Context) error {
			object, err := l.objects.Get(ctx, pieceName(name, number))
			if err != nil {
				return err
			}
			defer func() { _ = object.Close() }()
			piece.Reset()
			_, err = piece.ReadFrom(object)
			return err
		})
		if err != nil {
			return err
		}
		if _, err := piece.WriteTo(to); err != nil {
			return err
		}
	}
	return nil
}

// Object is all that is stored under a name or, with no name, the chunks of a piece that was cut off.
type Object struct {
	Name  string
	Bytes uint64
	// Time is when it last grew.
	Time time.Time

	subjects []string
}

// ObjectsVersion returns a number that rises with each upload.
func (l *Ledger) ObjectsVersion(ctx context.Context) (uint64, error) {
	stream, err := l.js.Stream(ctx, bucketStream)
	if err != nil {
		return 0, err
	}
	return stream.CachedInfo().State.LastSeq, nil
}

// Objects lists what the store holds.
func (l *Ledger) Objects(ctx context.Context) ([]Object, error) {
	stream, err := l.js.Stream(ctx, bucketStream)
	if err != nil {
		return nil, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter("$O."+bucketName+".>"))
	if err != nil {
		return nil, err
	}
	byName := map[string]Object{}
	unclaimed := info.State.Subjects
	// Any error ends the list, lest chunks seem to have no description.
	for _, subject := range slices.Sorted(maps.Keys(unclaimed)) {
		if !strings.HasPrefix(subject, descriptionPrefix) {
			continue
		}
		last, err := stream.GetLastMsgForSubject(ctx, subject)
		if err != nil {
			return nil, err
		}
		var piece jetstream.ObjectInfo
		if err := json.Unmarshal(last.Data, &piece); err != nil {
			return nil, err
		}
		name, _, _ := strings.Cut(piece.Name, ".")
		o := byName[name]
		o.Name = name
		o.Bytes += piece.Size
		if last.Time.After(o.Time) {
			o.Time = last.Time
		}
		// A piece with no description is not found, but one with no chunks would be waited for.
		o.subjects = append(o.subjects, subject, chunksPrefix+piece.NUID)
		byName[name] = o
		delete(unclaimed, subject)
		delete(unclaimed, chunksPrefix+piece.NUID)
	}
	all := slices.Collect(maps.Values(byName))
	for subject := range unclaimed {
		if last, err := stream.GetLastMsgForSubject(ctx, subject); err == nil {
			all = append(all, Object{Time: last.Time, subjects: []string{subject}})
		}
	}
	return all, nil
}

// Remove leaves nothing of an object, where the client's own Delete would keep a note of it for ever.
func (l *Ledger) Remove(ctx context.Context, o Object) error {
	stream, err := l.js.Stream(ctx, bucketStream)
	if err != nil {
		return err
	}
	for _, subject := range o.subjects {
		if err := stream.Purge(ctx, jetstream.WithPurgeSubject(subject)); err != nil {
			return err
		}
	}
	return nil
}
