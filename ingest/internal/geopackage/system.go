package geopackage

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/typed"
	"plat/internal/geometry/crs"
)

const wgs84 = 4326

// readSystem returns nil for lon/lat.
func (u *upload) readSystem(ctx context.Context, id int64, warnings *chunk.Warnings) (*crs.System, error) {
	var spellings []string
	listed := false
	columns := []string{"srs_id", "organization", "organization_coordsys_id", "definition", "definition_12_063"}
	err := u.scan(ctx, "gpkg_spatial_ref_sys", columns, func(row []string) error {
		if row[0] == strconv.FormatInt(id, 10) {
			listed = true
			spellings = spellingsOf(row[1], row[2], row[3:])
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case !listed && id == wgs84:
		return nil, nil
	case len(spellings) == 0:
		warnings.Add(typed.NoSystem, chunk.Text(fmt.Sprintf("srs_id %d", id)))
		return nil, nil
	}
	var first error
	for _, text := range spellings {
		system, err := chunk.ParseCRS(text, warnings)
		if err == nil {
			return system, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, fmt.Errorf("the layer's coordinate system, which source-crs overrides: %w", first)
}

// spellingsOf lists what a row says of its system, the surest first.
func spellingsOf(organization, code string, definitions []string) []string {
	var list []string
	number, _ := strconv.Atoi(code)
	if authority := strings.ToUpper(organization); number > 0 && (authority == "EPSG" || authority == "ESRI") {
		list = append(list, authority+":"+code)
	}
	for _, text := range definitions {
		folded := fold(strings.TrimSpace(text))
		// GDAL writes a local system of this name for a layer that has none.
		if folded != "" && folded != "undefined" && !strings.Contains(folded, `["undefined srs"`) {
			list = append(list, text)
		}
	}
	return list
}
