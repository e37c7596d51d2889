package ingest

import (
	"fmt"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/shapefile"
	"plat/ingest/internal/spool"
	"plat/internal/geometry/crs"
)

var noProjection = chunk.Kind{
	Name:    "assumed-crs",
	Message: "There is no .prj file, so the coordinates were taken as WGS 84 longitude and latitude.",
}

func (r *Reader) openShapefile(shp *member, members []member) (chunk.Stream, error) {
	files, err := r.filesCalled(shp.stem(), members, isShapefilePart)
	if err != nil {
		return nil, err
	}
	codePage, err := smallText(files[".cpg"], files[".cst"])
	if err != nil {
		return nil, err
	}
	system, err := r.readProjection(files[".prj"])
	if err != nil {
		return nil, err
	}
	layer := shapefile.Layer{
		SHP:      files[".shp"],
		SHX:      files[".shx"],
		DBF:      files[".dbf"],
		Encoding: r.options.Encoding,
		CodePage: codePage,
		CRS:      system,
	}
	return shapefile.NewStream(layer, &r.warnings)
}

// readProjection returns nil if there is no .prj file, or the user has overridden it.
func (r *Reader) readProjection(prj *spool.File) (*crs.System, error) {
	text, err := smallText(prj)
	if err != nil {
		return nil, err
	}
	if r.settings.SourceCRS != nil {
		return nil, nil
	}
	if text == "" {
		r.warnings.Add(noProjection, nil)
		r.whyDegrees = "the shapefile came without a .prj file"
		return nil, nil
	}
	system, err := chunk.ParseCRS(text, &r.warnings)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", prj.Name, err)
	}
	return system, nil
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
