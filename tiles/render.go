package tiles

import (
	"context"
	"runtime"
	"sync"

	"plat/features"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/mvt"
	"plat/tiles/internal/thin"
)

// sparse is the most features of a layer that a tile shows without any thinning.
const sparse = 2048

// renderer makes one tile at a time, and keeps its buffers for the next.
type renderer struct {
	ctx    context.Context
	frames []mercator.Frame
	layers []*layer

	standby *standby
	runs    []run
	encoder mvt.Layer
	raw     []byte
	packer  packer
}

type layer struct {
	thin.Chooser
	name    string
	source  thin.Source
	choices []thin.Choice
	// cell is the size that choices were made for, or 0 if they are all the features.
	cell int32
}

var renderers = sync.Pool{New: func() any { return new(renderer) }}

func render(ctx context.Context, snapshot *features.Snapshot, request *Request) (*Tile, error) {
	collections, err := request.collections(snapshot)
	if err != nil {
		return nil, err
	}
	r := renderers.Get().(*renderer)
	defer r.recycle()
	if runtime.GOMAXPROCS(0) > 1 {
		r.standby = callStandby()
	}
	r.ctx, r.frames = ctx, mercator.Frames(request.Z, request.X, request.Y)
	for len(r.layers) < len(collections) {
		r.layers = append(r.layers, new(layer))
	}
	r.layers = r.layers[:len(collections)]
	occupied := false
	for i, c := range collections {
		l := r.layers[i]
		l.name, l.source = request.Collections[i], thin.Source{Collection: c, Tree: c.Index()}
		if request.Filter != "" {
			if l.source.Match, err = c.Matcher(request.Filter); err != nil {
				return nil, err
			}
		}
		if err := r.chooseFirst(l); err != nil {
			return nil, err
		}
		occupied = occupied || len(l.choices) > 0
	}
	if request.Format == GzippedVector || request.Format == Vector {
		tile, err := r.vector(request)
		if err == nil {
			tile.occupied = occupied
		}
		return tile, err
	}
	return r.picture(request)
}

func (r *renderer) recycle() {
	for _, l := range r.layers {
		l.source = thin.Source{}
		l.Release()
	}
	r.standby.give(nothing)
	r.ctx, r.standby = nil, nil
	renderers.Put(r)
}

// chooseFirst takes all of a sparse layer, and thins any other to the pixel.
func (r *renderer) chooseFirst(l *layer) (err error) {
	var all bool
	if l.choices, all, err = l.All(r.ctx, l.source, r.frames, sparse); all || err != nil {
		l.cell = 0
		return err
	}
	l.cell = mercator.Pixel
	l.choices, err = l.Thin(r.ctx, l.source, r.frames)
	return err
}
