package bulk

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"io"
	"slices"

	"plat/features/internal/layer"
)

// An intake travels to other nodes sorted and cut into pages, so that all give its features the same slots.
// It is a series of parts, each after its size as a varint: a manifest, each id, each page's rows, and an empty one.

type manifest struct {
	Count   int           `json:"count"`
	IDs     int           `json:"ids"`
	Unnamed int           `json:"unnamed"`
	LastID  int64         `json:"lastId"`
	Schema  *layer.Schema `json:"schema"`
}

// Ship writes the intake for Receive. It cannot be staged afterwards.
func (in *Intake) Ship(ctx context.Context, to io.Writer) error {
	out := bufio.NewWriter(to) // It keeps its first error, and gives it at each Flush.
	add := func(part []byte) {
		_, _ = out.Write(binary.AppendUvarint(out.AvailableBuffer(), uint64(len(part))))
		_, _ = out.Write(part)
	}
	m := manifest{Count: in.tally.Count, IDs: in.ids.count, Unnamed: in.unnamed, LastID: in.lastID}
	m.Schema = in.schema.Schema()
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	add(text)
	for i := range in.ids.count {
		add(in.ids.at(i))
	}
	in.ids = idSet{}
	for g, err := range in.pages {
		if err != nil {
			return err
		}
		for _, rows := range g.pages {
			add(rows)
		}
		g.release()
		if err := out.Flush(); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	in.sorter.close()
	add(nil)
	return out.Flush()
}

// Receive returns the intake that was shipped. It reads the pages as they are staged. The caller must close it.
func Receive(backing *layer.Backing, from io.Reader) (*Intake, error) {
	in := &Intake{backing: backing}
	parts := bufio.NewReader(from)
	part, err := appendPart(nil, parts)
	if err != nil {
		return nil, err
	}
	m := manifest{Schema: in.schema.Schema()}
	if err := json.Unmarshal(part, &m); err != nil {
		return nil, err
	}
	in.tally.Count = m.Count
	in.unnamed = m.Unnamed
	in.lastID = m.LastID
	for range m.IDs {
		part, err = appendPart(part[:0], parts)
		if err != nil {
			return nil, err
		}
		in.ids.add(part)
	}
	in.pages = func(yield func(*group, error) bool) {
		for more := true; more; {
			g := groups.Get().(*group)
			var err error
			more, err = g.receive(parts)
			if !yield(g, err) || err != nil {
				return
			}
		}
	}
	return in, nil
}

// receive fills the group, and reports whether pages may follow.
func (g *group) receive(parts *bufio.Reader) (more bool, err error) {
	for len(g.rows) < groupBytes {
		start := len(g.rows)
		g.rows, err = appendPart(g.rows, parts)
		if err != nil || len(g.rows) == start {
			return false, err
		}
		g.pages = append(g.pages, g.rows[start:])
	}
	return true, nil
}

func appendPart(dst []byte, parts *bufio.Reader) ([]byte, error) {
	size, err := binary.ReadUvarint(parts)
	if err != nil {
		return dst, err
	}
	start := len(dst)
	dst = slices.Grow(dst, int(size))[:start+int(size)]
	_, err = io.ReadFull(parts, dst[start:])
	return dst, err
}
