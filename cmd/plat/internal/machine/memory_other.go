//go:build !linux

package machine

// AvailableMemory returns what a desktop can be taken to spare.
func AvailableMemory() int64 { return 2 << 30 }

// PreferHugePages does nothing here.
func PreferHugePages(int64) {}
