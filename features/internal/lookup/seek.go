package lookup

import (
	"encoding/binary"
	"sort"
	"strings"
)

// A plain binary search of a dictionary misses the processor's cache twice at most steps.
// Its signposts are small enough to stay there, and leave a few neighbouring keys to search.

// postEvery is how many keys there are to a signpost.
const postEvery = 16

type signposts struct {
	// shared is what all the keys start with.
	shared string
	// posts has the eight bytes that follow it, for every postEvery-th key.
	posts []uint64
}

func signpostsOf(keys *keyList) signposts {
	if keys.len() == 0 {
		return signposts{}
	}
	first := keys.key(0)
	last := keys.key(keys.len() - 1)
	size := 0
	for size < min(len(first), len(last)) && first[size] == last[size] {
		size++
	}
	s := signposts{shared: string(first[:size]), posts: make([]uint64, (keys.len()+postEvery-1)/postEvery)}
	for i := range s.posts {
		s.posts[i] = leadingBytes(keys.key(i * postEvery)[size:])
	}
	return s
}

// leadingBytes keeps the order of texts, but for ties.
func leadingBytes[T string | []byte](text T) uint64 {
	var padded [8]byte
	copy(padded[:], text)
	return binary.BigEndian.Uint64(padded[:])
}

// before returns a code that is not after the key's place among that many keys.
func (s *signposts) before(key string, count int) int {
	rest, shares := strings.CutPrefix(key, s.shared)
	if !shares {
		if key < s.shared {
			return 0
		}
		return count
	}
	wanted := leadingBytes(rest)
	passed := sort.Search(len(s.posts), func(i int) bool { return s.posts[i] >= wanted })
	return max(passed-1, 0) * postEvery
}

// seek returns the first code, from one on, whose key is not before the given one.
func (d *dictionary) seek(from int, key string) int {
	from = max(from, d.before(key, d.len()))
	reached := func(c int) bool { return string(d.key(c)) >= key }
	// Signposts that tie leave a longer way to go.
	step := postEvery
	for from+step < d.len() && !reached(from+step) {
		from += step
		step *= 2
	}
	return from + sort.Search(min(step, d.len()-from), func(i int) bool { return reached(from + i) })
}

// seekAfter is seek from the code after one. That is often the answer, since most ranges hold one key.
func (d *dictionary) seekAfter(c int, key string) int {
	if c+1 == d.len() || string(d.key(c+1)) >= key {
		return c + 1
	}
	return d.seek(c+2, key)
}
