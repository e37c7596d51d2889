//go:build !purego

package index

// intersecting is intersectingPortable in SSE2, which every amd64 has. Scanning
// boxes is most of a search, and this has no branch to mispredict.
//
//go:noescape
func intersecting(boxes *[fanout]Box, window *Box) uint32

// prefetch starts loading a node, so that several come from memory at once.
//
//go:noescape
func prefetch(n *node)
