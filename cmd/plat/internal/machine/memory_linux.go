package machine

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"

	"golang.org/x/sys/unix"
)

// AvailableMemory returns a quarter of the machine's memory or, if less, three quarters of the container's.
func AvailableMemory() int64 {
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

// PreferHugePages asks for huge pages behind the first bytes of the heap. Queries read all over
// the page cache, and with small pages a fifth of their time goes to translating addresses.
//
// Go never asks by itself. It does reuse the addresses of a freed slice, and the advice stays with them.
func PreferHugePages(bytes int64) {
	setting, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !strings.Contains(string(setting), "[madvise]") || strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
		return
	}
	// The slice is never written to, so it takes no memory.
	_ = unix.Madvise(make([]byte, bytes), unix.MADV_HUGEPAGE)
	debug.FreeOSMemory()
}
