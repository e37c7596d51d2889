package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/machine"
	"plat/cmd/plat/internal/usage"
)

// memoryBudget divides --memory. What it does not give out is for requests, and
// for the garbage between collections.
type memoryBudget struct{ total usage.Size }

func (m *memoryBudget) addFlag(flags *pflag.FlagSet) {
	const step = 64 << 20 // The default is a round number.
	m.total = usage.Size(max(machine.AvailableMemory()/step, 2) * step)
	flags.Var(&m.total, "memory", "the memory to stay within; every cache is sized from it")
}

// apply prepares the heap. The garbage collector works harder near the limit, unless the user has told it otherwise.
func (m *memoryBudget) apply() error {
	if m.total < 64<<20 {
		return fmt.Errorf("--memory is %s; it must be at least 64MB, as in --memory 512MB", &m.total)
	}
	// Huge pages are taken 2 MB at a time, which a small budget has no room for.
	if room := min(int64(m.total), machine.AvailableMemory()); room >= 1<<30 {
		machine.PreferHugePages(min(room*3/4, 4<<30))
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(m.total) * 7 / 8)
	}
	return nil
}

func (m *memoryBudget) forFeatures() int64 { return int64(m.total) / 2 }
func (m *memoryBudget) forTiles() int64    { return int64(m.total) / 12 }
