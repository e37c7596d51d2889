// Package spool keeps computed features for a file's writer, which reads them several times.
package spool

import (
	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/store/disk"
	"plat/internal/store/page"
)

// memoryBytes is how much is gathered before it goes to disk. A smaller result needs no scratch file.
const memoryBytes = 2 << 20

// Spool holds features in their order, packed into pages.
type Spool struct {
	dir string
	// The first pages are in scratch, if it is not nil, and the rest in tail.
	scratch *disk.Scratch
	tail    []byte
	// sizes has the length of each page.
	sizes []int
}

// Fill reads a source to its end. Every feature must have an id. dir is where the scratch file goes.
func Fill(dir string, source features.Source) (*Spool, error) {
	s := &Spool{dir: dir}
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
	start := len(s.tail)
	s.tail = page.Encode(s.tail, items)
	s.sizes = append(s.sizes, len(s.tail)-start)
	if len(s.tail) < memoryBytes {
		return nil
	}
	if s.scratch == nil {
		scratch, err := disk.NewScratch(s.dir)
		if err != nil {
			return err
		}
		s.scratch = scratch
	}
	_, err := s.scratch.Write(s.tail)
	s.tail = s.tail[:0]
	return err
}

// Records yields the features from the first, each time that it is called. They stay valid after Close.
func (s *Spool) Records(yield func(features.Record, error) bool) {
	var offset int64
	for _, size := range s.sizes {
		p, err := s.pageAt(offset, size)
		if err != nil {
			yield(features.Record{}, err)
			return
		}
		offset += int64(size)
		for row := range p.Len() {
			if !yield(features.Record(p.Record(row)), nil) {
				return
			}
		}
	}
}

func (s *Spool) pageAt(offset int64, size int) (*page.Page, error) {
	var onDisk int64
	if s.scratch != nil {
		onDisk = s.scratch.Size()
	}
	if offset >= onDisk {
		return page.Decode(s.tail[offset-onDisk:][:size])
	}
	data := make([]byte, size)
	if _, err := s.scratch.ReadAt(data, offset); err != nil {
		return nil, err
	}
	return page.Decode(data)
}

// Close frees the scratch file.
func (s *Spool) Close() {
	if s.scratch != nil {
		s.scratch.Close()
	}
}
