//go:build !amd64 || purego

package va

func tabulate(tables []byte, like []float32, axes []axis, scale float32) {
	tabulatePortable(tables, like, axes, scale)
}

func sift(found []uint32, codes, tables []byte, limit uint16) int {
	return siftPortable(found, codes, tables, limit)
}
