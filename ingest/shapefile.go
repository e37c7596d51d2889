package ingest

import (
	"fmt"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/shapefile"
	"plat/ingest/internal/spool"
)

var noProjection = chunk.Kind{Name: "assumed-crs", Message: "There is no .prj file, so the coordinates were taken as WGS 84 longitude and latitude."}

func (r *Reader) openShapefile(shp *member, members []member) (chunk.Stream, error) {
	files := map[string]*spool.File{}
	for i := range members {
		m := &members[i]
		// An exact match of the name wins over one in another letter case.
		if !strings.EqualFold(m.stem(), shp.stem()) || files[m.extension()] != nil && m.stem() != shp.stem() {
			continue
		}
		if isShapefilePart(m.name) {
			file, err := r.randomAccess(m)
			if err != nil {
				return nil, err
			}
			files[m.extension()] = file
		}
	}
	codePage, err := smallText(files[".cpg"], files[".cst"])
	if err != nil {
		return nil, err
	}
	layer := shapefile.Layer{SHP: files[".shp"], SHX: files[".shx"], DBF: files[".dbf"], Encoding: r.options.Encoding, CodePage: codePage}
	switch projection, err := smallText(files[".prj"]); {
	case err != nil:
		return nil, err
	case r.settings.SourceCRS != nil:
	case projection == "":
		r.warnings.Add(noProjection, nil)
	default:
		if layer.CRS, err = chunk.ParseCRS(projection, &r.warnings); err != nil {
			return nil, fmt.Errorf("%s: %w", files[".prj"].Name, err)
		}
	}
	return shapefile.NewStream(layer, &r.warnings)
}

// smallText returns the start of the first file that is there.
func smallText(files ...*spool.File) (string, error) {
	for _, file := range files {
		if file != nil {
			text, err := file.Bytes(0, 64<<10)
			// Dropping NULs reads what Notepad saves as UTF-16, these texts being ASCII.
			// U+FFFD matches any invalid byte, such as those of a UTF-16 byte order mark.
			return strings.Trim(strings.ReplaceAll(string(text), "\x00", ""), "\ufeff\ufffd \t\r\n"), err
		}
	}
	return "", nil
}
