//go:build !purego

package shape

import "plat/internal/geometry/geo"

// touching is touchingPortably with no branch to mispredict.
//
//go:noescape
func touching(chain []geo.Point, box *geo.Box) uint64
