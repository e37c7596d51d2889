//go:build !amd64 || purego

package vector

const hasKernels = false

const noKernels = "vector: this build has no kernels"

func squaredKernel(_, _ *float32, _ int) float64 { panic(noKernels) }

func roughKernel(_ *float32, _ int, _ *float32, _ int, _ *float32) { panic(noKernels) }

func boxesKernel(_ *float32, _ int, _ *float32, _ int, _, _ *float32) { panic(noKernels) }

func weightedKernel(_ *float64, _ int, _ *float64, _ int, _, _ *float64) { panic(noKernels) }

func atMostKernel(*Batch, float32) uint64 { panic(noKernels) }
