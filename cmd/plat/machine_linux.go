package main

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// availableMemory returns a quarter of the machine's memory or, if less, three quarters of the container's.
func availableMemory() int64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info)
	available := int64(info.Totalram) * int64(info.Unit) / 4
	for _, path := range [...]string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		var limit int64
		text, _ := os.ReadFile(path)
		if _, err := fmt.Sscan(string(text), &limit); err == nil {
			available = min(available, limit/4*3)
		}
	}
	return available
}
