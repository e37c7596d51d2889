package tiles

import (
	"context"
	"slices"
	"sync"

	"plat/features"
	"plat/internal/halt"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/thin"
)

// sparse is the most features of a layer that a tile shows without any thinning.
const sparse = 2048

// renderer makes one tile at a time, and keeps its buffers for the next.
type renderer struct {
	// meter is for the renderer's own goroutine. Its helpers have theirs.
	meter  halt.Meter
	frames []mercator.Frame
	layers []*layer
	terms  thin.Terms

	runs    []run
	encoder encoder
	raw     []byte
	packer  packer
}

type layer struct {
	thin.Chooser
	name    string
	choices []thin.Choice
	// cell is the size that choices were made for, or 0 if they are all the features.
	cell int32
	// gathered is set if the losers of those cells were gathered.
	gathered bool
}

func (l *layer) hasGroups() bool { return len(l.choices) > 0 && l.choices[0].Group != 0 }

var renderers = sync.Pool{New: func() any { return new(renderer) }}

func render(ctx context.Context, snapshot *features.Snapshot, request *Request) (*Tile, error) {
	collections, err := request.collections(snapshot)
	if err != nil {
		return nil, err
	}
	r := renderers.Get().(*renderer)
	defer r.recycle()
	r.meter = halt.On(ctx)
	r.frames = mercator.Frames(request.Z, request.X, request.Y)
	counted := slices.Contains(request.Properties, countName) && !request.isPicture()
	r.terms = thin.Terms{Filter: request.Filter, Form: request.form(), Counted: counted}
	if err := r.startLayers(ctx, request, collections); err != nil {
		return nil, err
	}
	if request.isPicture() {
		return r.picture(request)
	}
	occupied := r.chosen() > 0
	tile, err := r.vector(request)
	if err != nil {
		return nil, err
	}
	tile.occupied = occupied
	return tile, nil
}

// startLayers gives each collection a layer, with its first choice of features.
func (r *renderer) startLayers(ctx context.Context, request *Request, collections []*features.Collection) error {
	for len(r.layers) < len(collections) {
		r.layers = append(r.layers, new(layer))
	}
	r.layers = r.layers[:len(collections)]
	for i, c := range collections {
		l := r.layers[i]
		l.name = request.Collections[i]
		l.gathered = false
		source, err := thin.NewSource(ctx, c, r.terms, &r.frames[0])
		if err != nil {
			return err
		}
		if err := r.chooseFirst(ctx, l, source); err != nil {
			return err
		}
		l.DropFilter()
	}
	return nil
}

func (r *renderer) recycle() {
	for _, l := range r.layers {
		l.Release()
	}
	r.encoder.reset()
	r.meter = halt.Meter{}
	renderers.Put(r)
}

// chooseFirst takes all of a sparse layer, and thins any other to the pixel.
func (r *renderer) chooseFirst(ctx context.Context, l *layer, source thin.Source) error {
	choices, all, err := l.All(ctx, source, r.frames, sparse)
	if err != nil {
		return err
	}
	if all {
		l.cell = 0
		l.choices = choices
		return nil
	}
	l.cell = mercator.Pixel
	l.choices, err = l.Thin(ctx, source, r.frames)
	return err
}
