//go:build !purego

package vector

import "golang.org/x/sys/cpu"

var hasKernels = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// The kernels check no bounds, and need at least one row and one dimension.

//go:noescape
func squaredKernel(a, b *float32, dimensions int) float64

//go:noescape
func roughKernel(dst *float32, count int, q *float32, dimensions int, rows *float32)

//go:noescape
func boxesKernel(dst *float32, count int, q *float32, dimensions int, lows, highs *float32)

//go:noescape
func weightedKernel(dst *float64, count int, q *float64, dimensions int, rows, weights *float64)

//go:noescape
func atMostKernel(b *Batch, limit float32) uint64
