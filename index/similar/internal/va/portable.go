package va

import "math"

// axesInGroup is how many table entries are summed in a byte before the sum is widened.
const axesInGroup = 8

// tabulatePortable sets 16 bytes for each axis: the square of scale times the gap from like to
// each slice, rounded down, and at most 255.
func tabulatePortable(tables []byte, like []float32, axes []axis, scale float32) {
	for k, x := range like {
		for s := range sliceCount {
			gap := min(max(axes[k].lows[s]-x, x-axes[k].highs[s], 0), math.MaxFloat32) * scale
			tables[k*sliceCount+s] = byte(min(gap*gap, math.MaxUint8))
		}
	}
}

// siftPortable finds the rows whose table entries sum to at most the limit, and returns how many there are.
// It sets found to each one's sum << 16 | row. A sum that would overflow stops short, and so stays a lower bound.
// A block of codes is as long as the tables, and found has room for every row.
func siftPortable(found []uint32, codes, tables []byte, limit uint16) (n int) {
	const groupBytes = axesInGroup * sliceCount
	for row := range len(codes) / len(tables) * BlockRows {
		block := codes[row/BlockRows*len(tables):][:len(tables)]
		sum := 0
		for start := 0; start < len(tables) && sum <= int(limit); start += groupBytes {
			group := 0
			for at := start; at < min(start+groupBytes, len(tables)); at += BlockRows {
				pair := int(block[at+row%BlockRows])
				group += int(tables[at+pair%sliceCount]) + int(tables[at+sliceCount+pair/sliceCount])
			}
			sum = min(sum+min(group, math.MaxUint8), math.MaxUint16)
		}
		if sum <= int(limit) {
			found[n] = uint32(sum<<16 | row)
			n++
		}
	}
	return n
}
