// Package spool keeps computed features for a file's writer, which reads them several times.
package spool

import (
	"io"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/store/disk"
	"plat/internal/store/page"
)

// memoryBytes is how much is gathered before it goes to disk. A smaller result needs no scratch file.
const memoryBytes = 2 << 20

// Spool holds features in their order, packed into pages.
type Spool struct {
	room  disk.Spool
	pages *disk.Run
	// encoded is a buffer for one page.
	encoded []byte
	// sizes has the length of each page.
	sizes []int
}

// Fill reads a source to its end. Every feature must have an id. dir is where the scratch file goes.
func Fill(dir string, source features.Source) (*Spool, error) {
	s := &Spool{room: disk.Spool{Dir: dir}}
	s.pages = s.room.Start(memoryBytes)
	if err := s.fill(source); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Spool) fill(source features.Source) error {
	var items []page.Item
	size := 0
	for batch, err := range source {
		if err != nil {
			return err
		}
		for i := range batch {
			item := itemOf(&batch[i])
			items = append(items, item)
			size += item.Bytes()
			if len(items) < page.MaxRows && size < page.TargetBytes {
				continue
			}
			if err := s.addPage(items); err != nil {
				return err
			}
			items = items[:0]
			size = 0
		}
	}
	if len(items) == 0 {
		return nil
	}
	return s.addPage(items)
}

func itemOf(f *features.Feature) page.Item {
	id, _ := f.ID.MarshalJSON() // It cannot fail.
	return page.Item{ID: id, Properties: f.Properties, Geometry: *geo.Unseal((*geo.Sealed)(&f.Geometry))}
}

func (s *Spool) addPage(items []page.Item) error {
	s.encoded = page.Encode(s.encoded[:0], items)
	s.sizes = append(s.sizes, len(s.encoded))
	_, err := s.pages.Write(s.encoded)
	return err
}

// Records yields the features from the first, each time that it is called. They stay valid after Close.
func (s *Spool) Records(yield func(features.Record, error) bool) {
	pages := s.pages.Reader()
	for _, size := range s.sizes {
		p, err := readPage(pages, size)
		if err != nil {
			yield(features.Record{}, err)
			return
		}
		for row := range p.Len() {
			if !yield(features.Record(p.Record(row)), nil) {
				return
			}
		}
	}
}

func readPage(from io.Reader, size int) (*page.Page, error) {
	data := make([]byte, size)
	if _, err := io.ReadFull(from, data); err != nil {
		return nil, err
	}
	return page.Decode(data)
}

// Close frees the scratch file.
func (s *Spool) Close() { s.room.Close() }
