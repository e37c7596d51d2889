package layer

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"plat/index"
	"plat/internal/bridge"
	"plat/internal/fault"
	"plat/internal/pipeline"
	"plat/internal/store/kv"
)

// StoredMark returns that of the last change that the store includes.
func StoredMark(store *kv.Store) (Mark, error) {
	value, err := store.Get([]byte(sequenceKey), nil)
	if errors.Is(err, kv.ErrNotFound) {
		return Mark{}, nil
	}
	if err != nil {
		return Mark{}, err
	}
	mark := Mark{Sequence: le.Uint64(value)}
	if len(value) > 8 {
		mark.Place = le.Uint64(value[8:])
	}
	return mark, nil
}

// Stored is a collection as the store lists it.
type Stored struct {
	Name string
	Head Head
}

// List returns the stored collections.
func List(store *kv.Store) ([]Stored, error) {
	var found []Stored
	err := store.Scan([]byte(headPrefix), func(key []byte, value func() ([]byte, error)) error {
		text, err := value()
		if err != nil {
			return err
		}
		stored := Stored{Name: headName(key)}
		if err := json.Unmarshal(text, &stored.Head); err != nil {
			return err
		}
		found = append(found, stored)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("the list of collections cannot be read: %w", err)
	}
	return found, nil
}

// StoredGenerations lists the generations that have any key in the store, in order.
func StoredGenerations(store *kv.Store) ([]uint64, error) {
	var numbers []uint64
	for from := uint64(0); ; {
		key, err := store.Next(GenerationKey(from))
		if err != nil {
			return nil, err
		}
		if !bytes.HasPrefix(key, []byte(generationPrefix)) {
			return numbers, nil
		}
		if len(key) < len(GenerationKey(0)) {
			return nil, fault.New(fault.ErrDamaged, "the stored key %x is malformed", key)
		}
		number := generationOf(key)
		numbers = append(numbers, number)
		if number == math.MaxUint64 {
			return numbers, nil
		}
		from = number + 1
	}
}

// Open reads a collection's summaries and schema, and has the revisions that a crash left deleted.
// Those look the same as what a lost head leaves, so it first calls verify, which must fail on damaged files.
//
// A collection that is damaged still gives a layer, so that it can be replaced or dropped while the rest are served.
func Open(backing *Backing, stored Stored, verify func() error) *Layer {
	l := &Layer{backing: backing, name: stored.Name, head: stored.Head, ids: new(IDTable), handle: new(handle)}
	var leftovers [][]byte
	errPages := l.openPages(&leftovers, verify)
	errSchema := l.openSchema(&leftovers)
	if err := errors.Join(errPages, errSchema); err != nil {
		l.damage = damaged(l.name, err)
		return l
	}
	backing.DeleteFirst(leftovers)
	return l
}

func (l *Layer) openPages(leftovers *[][]byte, verify func() error) error {
	all := contentsFor(l.head.Index, l.head.Features)
	read := func(number int) (*stretch, error) { return l.readStretch(number, all.loader, verify) }
	for s, err := range pipeline.Map(l.stretches, read) {
		if err != nil {
			return err
		}
		all.join(&s.contents)
		*leftovers = append(*leftovers, s.leftovers...)
	}
	pages := len(all.refs)
	gapless := pages == 0 || all.refs[pages-1].number == pages-1
	if !gapless || pages != l.head.Pages || all.features != l.head.Features {
		return fmt.Errorf("%d of %d pages and %d of %d features are there",
			pages, l.head.Pages, all.features, l.head.Features)
	}
	l.pages = l.pages.with(all.refs)
	l.extent = sync.OnceValue(l.pages.extent)
	return l.indexAnew(context.Background(), all)
}

// stretch is what the summaries of some consecutive pages say. Stretches are read on every core.
type stretch struct {
	contents
	leftovers [][]byte
}

// stretchPages is the number of pages that differ only in the last byte of their numbers.
const stretchPages = 256

// stretchKey returns the prefix of a stretch's summaries.
func (l *Layer) stretchKey(number int) []byte {
	key := binary.BigEndian.AppendUint32(l.partKey(summaryPart), uint32(number*stretchPages))
	return key[:len(key)-1]
}

// stretches yields the numbers of those that the head counts, and of any past them that have leftovers.
func (l *Layer) stretches(yield func(int, error) bool) {
	for number := 0; number < maxPages/stretchPages; number++ {
		if number*stretchPages >= l.head.Pages {
			key, err := l.backing.Store.Next(l.stretchKey(number))
			if err != nil {
				yield(0, err)
				return
			}
			if !bytes.HasPrefix(key, l.partKey(summaryPart)) {
				return
			}
			pageNumber, _ := splitKey(key)
			number = max(number, pageNumber/stretchPages)
		}
		if !yield(number, nil) {
			return
		}
	}
}

var entryLists = sync.Pool{New: func() any { return new([]index.Entry) }}

// readStretch hands the stretch's entries to the loader or, if that is nil, leaves them in the result.
func (l *Layer) readStretch(number int, loader bridge.Loader, verify func() error) (*stretch, error) {
	s := new(stretch)
	if loader == nil {
		return s, l.readSummaries(s, number, verify)
	}
	pooled := entryLists.Get().(*[]index.Entry)
	defer entryLists.Put(pooled)
	s.entries = slices.Grow((*pooled)[:0], min(l.head.Features, partEntries))
	if err := l.readSummaries(s, number, verify); err != nil {
		return nil, err
	}
	loader.Add(number, s.entries)
	*pooled = s.entries
	s.entries = nil
	return s, nil
}

// readSummaries takes in each page's current summary, and lists the keys of its other revisions as leftovers.
func (l *Layer) readSummaries(s *stretch, stretchNumber int, verify func() error) error {
	discard := func(number int, revision uint64) {
		s.leftovers = append(s.leftovers, l.pageKeys(number, revision)...)
	}
	// Revisions come in rising order, so a page's summary is held until the next page starts.
	var held struct {
		summary  []byte
		number   int
		revision uint64
	}
	err := l.backing.Store.Scan(l.stretchKey(stretchNumber), func(key []byte, value func() ([]byte, error)) error {
		number, revision := splitKey(key)
		switch {
		case revision > l.head.Revision:
			discard(number, revision)
			return verify()
		case held.summary == nil:
		case held.number == number:
			discard(held.number, held.revision)
		default:
			s.add(held.number, held.revision, held.summary)
		}
		summary, err := value()
		if err != nil {
			return err
		}
		held.summary = append(held.summary[:0], summary...)
		held.number = number
		held.revision = revision
		return checkSummary(summary)
	})
	if err != nil {
		return err
	}
	if held.summary != nil {
		s.add(held.number, held.revision, held.summary)
	}
	return nil
}

func (l *Layer) openSchema(leftovers *[][]byte) error {
	current := l.schemaKey()
	text, err := l.backing.Store.Get(current, nil)
	if err != nil {
		return err
	}
	var stored Schema
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	l.storedSchema = &stored
	l.schema = stored.clone()
	return l.backing.Store.Scan(l.partKey(schemaPart), func(key []byte, _ func() ([]byte, error)) error {
		if !bytes.Equal(key, current) {
			*leftovers = append(*leftovers, bytes.Clone(key))
		}
		return nil
	})
}

// MarkUnreplayed records, before the layer is published, that an edit in the journal could
// not be applied to it. The cause becomes its damage, unless it has some already.
func (l *Layer) MarkUnreplayed(cause error) {
	l.unreplayed = true
	if l.damage == nil {
		l.damage = damaged(l.name, cause)
	}
}

// NeedsJournal reports whether the journal holds edits of the collection that are stored nowhere else.
func (l *Layer) NeedsJournal() bool { return l.unstoredBytes > 0 || l.unreplayed }
