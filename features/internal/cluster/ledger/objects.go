package ledger

import (
	"context"
	"encoding/base64"
	"errors"
	"io"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// An object store is a stream, with a subject for each object's description and one for its chunks.
const (
	bucketName        = "plat"
	bucketStream      = "OBJ_" + bucketName
	descriptionPrefix = "$O." + bucketName + ".M."
	chunksPrefix      = "$O." + bucketName + ".C."

	// stallTime is how long a transfer may make no progress.
	stallTime = 8 * time.Second
)

var errStalled = errors.New("the transfer has stalled")

// progress ends a transfer's context unless bytes keep passing.
type progress struct{ timer *time.Timer }

func (p progress) Write(data []byte) (int, error) {
	p.timer.Reset(stallTime)
	return len(data), nil
}

// whileMoving gives a transfer until a time to start.
func whileMoving(ctx context.Context, startBy time.Time, transfer func(context.Context, progress) error) error {
	// Without a deadline, the client would set one of a few seconds for the whole transfer.
	ctx, stop := context.WithTimeout(ctx, 24*time.Hour)
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	timer := time.AfterFunc(time.Until(startBy), func() { cancel(errStalled) })
	defer timer.Stop()
	err := transfer(ctx, progress{timer})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// Upload stores an object on a majority. A name must be used once.
func (l *Ledger) Upload(ctx context.Context, name string, from io.Reader, startBy time.Time) error {
	meta := jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(l.MaxBytes())}}
	return whileMoving(ctx, startBy, func(ctx context.Context, p progress) error {
		_, err := l.objects.Put(ctx, meta, io.TeeReader(from, p))
		return err
	})
}

// Download writes an object. It is whole, and has passed its digest, only if there is no error.
func (l *Ledger) Download(ctx context.Context, name string, to io.Writer) error {
	return whileMoving(ctx, time.Now().Add(stallTime), func(ctx context.Context, p progress) error {
		object, err := l.objects.Get(ctx, name)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			return ErrNotFound
		}
		if err != nil {
			return err
		}
		defer func() { _ = object.Close() }()
		_, err = io.Copy(io.MultiWriter(to, p), object)
		return err
	})
}

// Object is a stored object or, with no name, what an upload that was cut off has left.
type Object struct {
	Name  string
	Bytes uint64
	Time  time.Time

	chunks string
}

// Objects lists what the store holds.
func (l *Ledger) Objects(ctx context.Context) ([]Object, error) {
	stream, err := l.js.Stream(ctx, bucketStream)
	if err != nil {
		return nil, err
	}
	// The chunks are listed first, so that none of a whole object can seem left over.
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(chunksPrefix+">"))
	if err != nil {
		return nil, err
	}
	described, err := l.objects.List(ctx)
	if err != nil && !errors.Is(err, jetstream.ErrNoObjectsFound) {
		return nil, err
	}
	var all []Object
	for _, o := range described {
		all = append(all, Object{Name: o.Name, Bytes: o.Size, Time: o.ModTime, chunks: chunksPrefix + o.NUID})
		delete(info.State.Subjects, chunksPrefix+o.NUID)
	}
	for subject := range info.State.Subjects {
		last, err := stream.GetLastMsgForSubject(ctx, subject)
		if err == nil {
			all = append(all, Object{Time: last.Time, chunks: subject})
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
	if err := stream.Purge(ctx, jetstream.WithPurgeSubject(o.chunks)); err != nil || o.Name == "" {
		return err
	}
	description := descriptionPrefix + base64.URLEncoding.EncodeToString([]byte(o.Name))
	return stream.Purge(ctx, jetstream.WithPurgeSubject(description))
}
