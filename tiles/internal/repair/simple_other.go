//go:build !amd64 || purego

package repair

import "plat/tiles/internal/grid"

type ringLanes struct{}

func (*ringLanes) surelySimple([]grid.Point) bool { return false }
