//go:build !amd64 || purego

package index

func intersecting(boxes *[fanout]Box, window *Box) uint32 { return intersectingPortable(boxes, window) }

func prefetch(*node) {}
