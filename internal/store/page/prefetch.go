package page

import "plat/internal/prefetch"

// PrefetchGeoJSON starts to bring the kept text of records into the processor's cache.
// Each pass follows one pointer for all of them, so that their waits overlap.
func PrefetchGeoJSON(records []Record) {
	for _, r := range records {
		prefetch.Slice(r.page.rows[r.row : r.row+1])
		if texts := r.page.geojson.Load(); texts != nil {
			prefetch.Slice(texts[r.row : r.row+1])
		}
	}
	for _, r := range records {
		texts := r.page.geojson.Load()
		if texts == nil {
			continue
		}
		if text := texts[r.row].Load(); text != nil {
			prefetch.Slice(*text)
		}
	}
}
