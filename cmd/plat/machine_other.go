//go:build !linux

package main

// availableMemory returns what a desktop can be taken to spare.
func availableMemory() int64 { return 2 << 30 }

func preferHugePages(int64) {}
