package va

import (
	"iter"
	"math"
	"slices"
	"sync"

	"plat/index/similar/internal/search"
	"plat/internal/prefetch"
	"plat/internal/vector"
)

const (
	// A stretch is what one call of the kernel scans. It has at most so many blocks, and about so many bytes.
	stretchBlocks = 128
	stretchBytes  = 128 << 10
	// manyBytes is how many bytes of codes a search must have left to read for other cores to repay their start.
	manyBytes = 3 << 19
	// classes is how finely candidates are sorted.
	classes = 16
	// readAhead is how many vectors are asked for before they are measured.
	readAhead = 8
)

// scanner is one goroutine's part in a search.
type scanner struct {
	file      *File
	like      search.Vector
	collector *search.Collector
	// tables has the least squared distance from like to each slice of each axis, after scaling, and rounded down.
	tables []byte
	// scale multiplies distances so that the radius is a convenient number of the tables' units.
	scale float32
	spans []span
	// A candidate has its lower bound in the high half, and its row within the stretch in the low.
	found, sorted [stretchBlocks * BlockRows]uint32
}

var scanners = sync.Pool{New: func() any { return new(scanner) }}

func (f *File) newScanner(like search.Vector, c *search.Collector) *scanner {
	s := scanners.Get().(*scanner)
	s.file = f
	s.like = like
	s.collector = c
	s.scale = 0
	s.tables = append(s.tables[:0], make([]byte, f.blockBytes)...)
	return s
}

func (s *scanner) release() {
	s.file = nil
	s.like = nil
	s.collector = nil
	scanners.Put(s)
}

// Search scans every approximation, a stretch at a time. After each it reads the vectors that
// were not ruled out, so that the next is scanned with a tighter radius.
func (f *File) Search(like search.Vector, c *search.Collector) {
	s := f.newScanner(like, c)
	defer s.release()
	s.spans = f.guide.route(s.spans[:0], like, blocksFor(f.rows.Len()))
	for i, near := range slices.Backward(s.spans) {
		if len(f.codes) >= manyBytes && near.len() > f.blocksInStretch() {
			f.spread(like, c, s.spans[:i+1])
			return
		}
		for stretch := range f.stretches(near) {
			if c.Stops(1) {
				return
			}
			s.scan(stretch)
		}
	}
}

func (f *File) blocksInStretch() int { return min(max(stretchBytes/f.blockBytes, 1), stretchBlocks) }

func (f *File) stretches(s span) iter.Seq[span] {
	return func(yield func(span) bool) {
		step := f.blocksInStretch()
		for start := s.start; start < s.end; start += step {
			if !yield(span{start, min(start+step, s.end)}) {
				return
			}
		}
	}
}

// spread scans the spans on every core, the last first.
func (f *File) spread(like search.Vector, c *search.Collector, spans []span) {
	stretches := make([]span, 0, blocksFor(f.rows.Len())/f.blocksInStretch()+len(spans))
	for _, each := range slices.Backward(spans) {
		stretches = slices.AppendSeq(stretches, f.stretches(each))
	}
	search.Spread(c, len(stretches), func(c *search.Collector, parts iter.Seq[int]) {
		s := f.newScanner(like, c)
		defer s.release()
		for part := range parts {
			s.scan(stretches[part])
		}
	})
}

func (s *scanner) scan(stretch span) {
	f := s.file
	first := stretch.start * BlockRows
	s.rescale()
	codes := f.codes[stretch.start*f.blockBytes : stretch.end*f.blockBytes]
	s.collector.NodesRead += stretch.len()
	s.collector.Count(len(codes) / BlockRows)
	limit := s.limit()
	candidates := s.found[:sift(s.found[:], codes, s.tables, limit)]
	s.read(first, s.byRisingBound(s.accepted(first, candidates), limit))
}

// accepted leaves out the rows that pad the last block, and those that the collector would refuse.
func (s *scanner) accepted(first int, candidates []uint32) []uint32 {
	ids := s.file.rows.IDs[first:]
	kept := candidates[:0]
	for _, candidate := range candidates {
		row := int(uint16(candidate))
		if row < len(ids) && s.collector.Accepts(ids[row]) {
			kept = append(kept, candidate)
		}
	}
	s.collector.Count(len(candidates))
	return kept
}

// rescale fills the tables anew if the radius has shrunk enough to make them coarse. An entry loses half a unit
// to rounding, so the squared radius should be many units for each axis; but a group of axes sums to at most 255.
func (s *scanner) rescale() {
	units := min(max(8*len(s.like), 250), 60_000)
	best := float32(min(math.Sqrt(float64(units))/s.collector.Radius(), 1e30))
	if best > 1.1*s.scale {
		s.scale = best
		tabulate(s.tables, s.like, s.file.axes, best)
	}
}

// limit returns the greatest sum of table entries that a vector within the radius can have.
func (s *scanner) limit() uint16 {
	if s.scale == 0 {
		return 0
	}
	const rounding = 1 + 1e-5
	scaled := s.collector.Radius() * float64(s.scale)
	return uint16(min(scaled*scaled*rounding, math.MaxUint16))
}

// byRisingBound sorts by counting, and so only into classes. A full sort would cost more than the reads that it saves.
func (s *scanner) byRisingBound(candidates []uint32, limit uint16) []uint32 {
	if len(candidates) < 4 {
		return candidates
	}
	factor := classes << 16 / (uint32(limit) + 1)
	class := func(candidate uint32) uint32 { return (candidate >> 16 * factor >> 16) % classes }
	var starts [classes + 1]uint32
	for _, candidate := range candidates {
		starts[class(candidate)+1]++
	}
	for i := range classes {
		starts[i+1] += starts[i]
	}
	for _, candidate := range candidates {
		s.sorted[starts[class(candidate)]] = candidate
		starts[class(candidate)]++
	}
	return s.sorted[:len(candidates)]
}

// read measures the candidates that the shrinking radius does not rule out first.
func (s *scanner) read(first int, candidates []uint32) {
	c := s.collector
	rows := &s.file.rows
	rowOf := func(candidate uint32) int { return first + int(uint16(candidate)) }
	asked := 0
	limit := s.limit()
	for i, candidate := range candidates {
		for ; asked < min(i+readAhead, len(candidates)); asked++ {
			prefetch.Slice(rows.Vector(rowOf(candidates[asked])))
		}
		row := rowOf(candidate)
		if uint16(candidate>>16) > limit {
			continue
		}
		if c.Stops(1 + rows.Dimensions/8) {
			return
		}
		c.DistancesComputed++
		squared := vector.Squared(s.like, rows.Vector(row))
		if squared <= c.Radius()*c.Radius() {
			c.Offer(rows.IDs[row], math.Sqrt(squared))
			limit = s.limit()
		}
	}
}
