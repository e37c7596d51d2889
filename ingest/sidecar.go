package ingest

import (
	"fmt"
	"path"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
)

var unusableProjection = chunk.Kind{
	Name:    "ignored-crs",
	Message: "The .prj file could not be used; set source-crs if the table is not in WGS 84 longitude and latitude.",
}

// isSidecar reports whether a file tells the coordinate system or the encoding of another of its name.
func isSidecar(name string) bool {
	switch strings.ToLower(path.Ext(name)) {
	case ".prj", ".cpg", ".cst":
		return true
	}
	return false
}

// tableStem returns a table's name without its extensions, as "a" for "a.csv.gz". For another file it returns "".
func tableStem(name string) string {
	if strings.EqualFold(path.Ext(name), ".gz") {
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	extension := path.Ext(name)
	if rankOf(strings.ToLower(extension)) < chunk.Table {
		return ""
	}
	return strings.TrimSuffix(name, extension)
}

// sidecarsOf returns those of the names that describe a table. Beside a shapefile of its name, they describe that.
func sidecarsOf(table string, names []string) (sidecars []string) {
	stem := tableStem(table)
	if stem == "" {
		return nil
	}
	for _, name := range names {
		if strings.EqualFold(name, stem+".shp") {
			return nil
		}
		if isSidecar(name) && strings.EqualFold(name, stem+path.Ext(name)) {
			sidecars = append(sidecars, name)
		}
	}
	return sidecars
}

// hasOnlySidecars reports whether there are other members, and all of them describe the table.
func hasOnlySidecars(table *member, members []member) bool {
	return len(members) > 1 && len(sidecarsOf(table.name, namesOf(members))) == len(members)-1
}

// readSidecars takes what a table's .prj and .cpg files say, where the user has not said otherwise.
func (r *Reader) readSidecars(table *member, members []member) error {
	if len(sidecarsOf(table.name, namesOf(members))) == 0 {
		return nil
	}
	files, err := r.filesCalled(tableStem(table.name), members, isSidecar)
	if err != nil {
		return err
	}
	if err := r.declareSystem(files[".prj"]); err != nil {
		return err
	}
	r.codePage, err = smallText(files[".cpg"], files[".cst"])
	return err
}

// declareSystem only warns of a system that it does not know: coordinates that need one are refused anyway.
func (r *Reader) declareSystem(prj *spool.File) error {
	text, err := smallText(prj)
	if err != nil || text == "" || r.settings.SourceCRS != nil {
		return err
	}
	system, err := chunk.ParseCRS(text, &r.warnings)
	if err != nil {
		r.warnings.Add(unusableProjection, chunk.Text(fmt.Sprintf("%s: %v", prj.Name, err)))
		r.whyDegrees = fmt.Sprintf("%.100q names no system that Plat knows", prj.Name)
		return nil
	}
	r.declared = system
	return nil
}
