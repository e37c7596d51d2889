package bulk

import (
	"bytes"

	"plat/features/internal/layer"
	"plat/internal/store/page"
)

// idsPerBlock is how many ids share one array of text.
const idsPerBlock = 1024

// idSet is the ids met in an import, in file order. The zero value is empty.
type idSet struct {
	blocks []idBlock
	count  int
	// table is open-addressed. It has an id's hash (high half) and place (low half), or 0. It is
	// nil while the ids rise, as row numbers do, for then the last one tells that the next is new.
	table []uint64
	// touched keeps the compiler from dropping the reads of prefetch.
	touched uint64
}

type idBlock struct {
	text []byte
	ends []int
}

// at returns the id with that place.
func (s *idSet) at(place int) []byte {
	block := &s.blocks[place/idsPerBlock]
	i := place % idsPerBlock
	if i == 0 {
		return block.text[:block.ends[0]]
	}
	return block.text[block.ends[i-1]:block.ends[i]]
}

// add keeps a copy of the id, and reports whether it is new.
func (s *idSet) add(id []byte) bool {
	if s.table == nil && (s.count == 0 || rises(s.at(s.count-1), id)) {
		s.store(id)
		return true
	}
	s.makeRoom()
	hash := layer.HashID(id)
	at, found := s.find(id, hash)
	if found {
		return false
	}
	s.table[at] = uint64(hash)<<32 | uint64(s.count)
	s.store(id)
	return true
}

func (s *idSet) has(id []byte) bool {
	s.makeRoom()
	_, found := s.find(id, layer.HashID(id))
	return found
}

// rises orders ids of one type by length and then by text, which suits numbers and most codes.
func rises(from, to []byte) bool {
	if (from[0] == '"') != (to[0] == '"') {
		return false
	}
	if len(from) != len(to) {
		return len(from) < len(to)
	}
	return bytes.Compare(from, to) < 0
}

func (s *idSet) store(id []byte) {
	if s.count%idsPerBlock == 0 {
		const usualBytes = 16
		s.blocks = append(s.blocks, idBlock{
			text: make([]byte, 0, idsPerBlock*min(len(id), usualBytes)),
			ends: make([]int, 0, idsPerBlock),
		})
	}
	block := &s.blocks[len(s.blocks)-1]
	block.text = append(block.text, id...)
	block.ends = append(block.ends, len(block.text))
	s.count++
}

// find returns where in the table the id is, or else where it belongs.
func (s *idSet) find(id []byte, hash uint32) (at int, found bool) {
	for at = s.home(hash); s.table[at] != 0; at = s.after(at) {
		entry := s.table[at]
		if uint32(entry>>32) == hash && layer.SameID(s.at(int(uint32(entry))), id) {
			return at, true
		}
	}
	return at, false
}

// makeRoom sees to it that there is a table, with room for one more.
func (s *idSet) makeRoom() {
	if 4*(s.count+1) <= 3*len(s.table) {
		return
	}
	old := s.table
	s.table = make([]uint64, 8*s.count/3+64)
	if old == nil {
		for place := range s.count {
			s.put(uint64(layer.HashID(s.at(place)))<<32 | uint64(place))
		}
	}
	for _, entry := range old {
		if entry != 0 {
			s.put(entry)
		}
	}
}

func (s *idSet) put(entry uint64) {
	at := s.home(uint32(entry >> 32))
	for s.table[at] != 0 {
		at = s.after(at)
	}
	s.table[at] = entry
}

// prefetch reads the table where the items' ids belong. Done together, the cache misses overlap.
func (s *idSet) prefetch(items []page.Item) {
	if s.table == nil {
		return
	}
	var homes [stepItems]int
	for i := range items {
		homes[i] = s.home(layer.HashID(items[i].ID))
	}
	for _, at := range homes[:len(items)] {
		s.touched += s.table[at]
	}
}

func (s *idSet) home(hash uint32) int { return int(uint64(hash) * uint64(len(s.table)) >> 32) }

func (s *idSet) after(at int) int {
	if at+1 == len(s.table) {
		return 0
	}
	return at + 1
}
