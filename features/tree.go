package features

import (
	"context"

	"plat/index"
	"plat/internal/hilbert"
)

// The Hilbert curve covers one fixed square, so that pages and trees share its order.
var (
	worldSquare = index.Box{MinX: -180, MinY: -180, MaxX: 180, MaxY: 180}
	worldCurve  = hilbert.Over(-180, -180, 360)
	everywhere  = index.Box{MinX: -360, MinY: -360, MaxX: 360, MaxY: 360}
)

// buildTree indexes the entries, which it may reorder.
func buildTree(_ context.Context, kind index.Kind, entries []index.Entry) (*index.Tree, error) {
	return index.Load(entries, index.Options{Kind: kind, Domain: worldSquare})
}
