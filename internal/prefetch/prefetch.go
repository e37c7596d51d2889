// Package prefetch asks the processor for memory that is about to be read.
package prefetch

import "unsafe"

// mostBytes is as far as it is worth asking. Past it, the processor sees for itself that reading goes on.
const mostBytes = 1024

// Slice starts to bring the start of a slice into the cache, and does not wait for it.
func Slice[T any](s []T) {
	if len(s) > 0 {
		lines(unsafe.Pointer(&s[0]), min(len(s)*int(unsafe.Sizeof(s[0])), mostBytes))
	}
}
