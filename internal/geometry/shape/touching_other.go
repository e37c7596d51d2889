//go:build !amd64 || purego

package shape

import "plat/internal/geometry/geo"

func touching(chain []geo.Point, box *geo.Box) uint64 { return touchingPortably(chain, box) }
