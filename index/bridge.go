package index

import "plat/internal/bridge/untyped"

// Plat's other packages reach these through plat/internal/bridge, so that they need not be exported.
func init() {
	untyped.NewLoader = func(domain Box) any { return newPartLoader(domain) }
	untyped.AppendEntries = appendEntries
}

func appendEntries(to []Entry, b Branch) (originals, copies []Entry) {
	b.node.ownEntries(func(e Entry, original bool) bool {
		if original {
			to = append(to, e)
		} else {
			copies = append(copies, e)
		}
		return true
	})
	return to, copies
}
