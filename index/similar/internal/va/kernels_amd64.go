//go:build !purego

package va

import "golang.org/x/sys/cpu"

func tabulate(tables []byte, like []float32, axes []axis, scale float32) {
	if !cpu.X86.HasAVX2 {
		tabulatePortable(tables, like, axes, scale)
		return
	}
	_ = tables[len(like)*sliceCount-1]
	_ = axes[len(like)-1]
	tabulateAVX2(&tables[0], &like[0], &axes[0], len(like), scale)
}

func sift(found []uint32, codes, tables []byte, limit uint16) int {
	if !cpu.X86.HasAVX2 {
		return siftPortable(found, codes, tables, limit)
	}
	rows := len(codes) / len(tables) * BlockRows
	_ = found[rows-1]
	return siftAVX2(&found[0], &codes[0], rows, &tables[0], len(tables), limit)
}

//go:noescape
func tabulateAVX2(tables *byte, like *float32, axes *axis, dimensions int, scale float32)

//go:noescape
func siftAVX2(found *uint32, codes *byte, rows int, tables *byte, blockBytes int, limit uint16) int
