package tiles

import (
	"context"
	"encoding/json"
	"io"
	"slices"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/pipeline"
	"plat/internal/store/disk"
	"plat/tiles/internal/pmtiles"
)

// ArchiveOptions adjust WritePMTiles.
type ArchiveOptions struct {
	// MaxZoom is the deepest zoom to write. If it is nil, that is 14, or the last
	// zoom that needs at most 200,000 tiles drawn. Clients enlarge the deepest tiles.
	MaxZoom *int
	// ScratchDir holds the tiles meanwhile; by default the system's temporary folder.
	ScratchDir string
}

const (
	defaultArchiveZoom = 14
	defaultZoomTiles   = 200_000
	// maxZoomTiles bounds the memory for the directory.
	maxZoomTiles = 20_000_000
)

// WritePMTiles writes the layers' vector tiles as a PMTiles archive, for static hosting.
func WritePMTiles(
	ctx context.Context, out io.Writer, snapshot *features.Snapshot, layers Layers, options ArchiveOptions,
) error {
	doc, err := Describe(snapshot, layers)
	if err != nil {
		return err
	}
	deepest := defaultArchiveZoom
	if options.MaxZoom != nil {
		deepest = *options.MaxZoom
	}
	if err := checkZoom(deepest); err != nil {
		return err
	}
	scratch, err := disk.NewScratch(options.ScratchDir)
	if err != nil {
		return err
	}
	defer scratch.Close()
	archive := pmtiles.NewWriter(scratch)

	places := []pmtiles.Place{0}
	for z := 0; z <= deepest; z++ {
		if options.MaxZoom == nil && len(places) > defaultZoomTiles {
			break
		}
		if len(places) > maxZoomTiles {
			return fault.New(fault.ErrTooLarge, "zoom %d has over %d tiles; choose a lower max-zoom", z, maxZoomTiles)
		}
		places, err = addZoom(ctx, archive, snapshot, Request{Layers: layers, Z: z}, places)
		if err != nil {
			return err
		}
		doc.MaxZoom = z
	}
	doc.Center[2] = min(doc.Center[2], float64(doc.MaxZoom))
	metadata, err := json.Marshal(doc)
	if err != nil {
		return err
	}
	return archive.Finish(out, pmtiles.Description{
		MaxZoom:  doc.MaxZoom,
		Bounds:   doc.Bounds,
		Center:   doc.Center,
		Metadata: metadata,
	})
}

// addZoom draws the places of one zoom, and returns those of the next that may have anything.
func addZoom(
	ctx context.Context, archive *pmtiles.Writer, snapshot *features.Snapshot, zoom Request, places []pmtiles.Place,
) ([]pmtiles.Place, error) {
	renderAt := func(place pmtiles.Place) (*Tile, error) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		request := zoom
		request.X, request.Y = place.XY(zoom.Z)
		return render(ctx, snapshot, &request)
	}
	var next []pmtiles.Place
	drawn := 0
	for tile, err := range pipeline.Map(pipeline.Items(slices.Values(places)), renderAt) {
		if err != nil {
			return nil, err
		}
		place := places[drawn]
		drawn++
		if len(tile.Data) > 0 {
			if err := archive.Add(zoom.Z, place, tile.Data); err != nil {
				return nil, err
			}
		}
		// Past the limit, the length alone matters.
		if tile.occupied && len(next) <= maxZoomTiles {
			next = append(next, 4*place, 4*place+1, 4*place+2, 4*place+3)
		}
	}
	return next, nil
}
