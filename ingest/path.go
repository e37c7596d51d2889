package ingest

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
)

// Open reads a file on disk. For a shapefile, give the .shp or a folder that
// holds it; the files beside it are found.
func Open(path string, options Options) *Reader {
	r := newReader(options)
	r.open = func() (chunk.Stream, error) { return r.openPath(path) }
	return r
}

func (r *Reader) openPath(path string) (chunk.Stream, error) {
	paths, err := Files(path)
	if err != nil {
		return nil, err
	}
	if len(paths) == 1 && paths[0] == path && !isShapefilePart(path) {
		file, err := r.openFile(path)
		if err != nil {
			return nil, err
		}
		return r.openStream(file, 0)
	}
	members := make([]member, len(paths))
	for i, each := range paths {
		open := func() (io.Reader, error) { return r.openFile(each) }
		members[i] = member{name: memberName(path, each), open: open}
	}
	return r.openBundle(members, 0)
}

// Files lists the files that Open may read for a path: the file itself, with a table's
// .prj and .cpg; a shapefile's parts; or the map files in a folder.
func Files(path string) (paths []string, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() && !isShapefilePart(path) {
		return append([]string{path}, sidecarsBeside(path)...), nil
	}
	root := path + string(filepath.Separator)
	stem := "" // Set if only one shapefile's parts are wanted.
	if !info.IsDir() {
		root = filepath.Dir(path) + string(filepath.Separator)
		stem = stemOf(path)
	}
	wanted := func(file string) bool {
		if stem != "" {
			return isShapefilePart(file) && strings.EqualFold(stemOf(file), stem)
		}
		return isShapefilePart(file) || rankOf(strings.ToLower(filepath.Ext(file))) > 0
	}
	err = filepath.WalkDir(root, func(each string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && stem != "" && each != root:
			return fs.SkipDir
		case !entry.IsDir() && wanted(each):
			paths = append(paths, each)
		}
		return nil
	})
	return paths, err
}

// sidecarsBeside finds none in a folder that cannot be listed, whose table may still be read.
func sidecarsBeside(path string) (paths []string) {
	dir, table := filepath.Split(path)
	if tableStem(table) == "" {
		return nil
	}
	entries, _ := os.ReadDir(filepath.Clean(dir))
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	for _, name := range sidecarsOf(table, names) {
		paths = append(paths, dir+name)
	}
	return paths
}

func stemOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func isShapefilePart(path string) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".shp", ".shx", ".dbf":
		return true
	}
	return isSidecar(path)
}

func memberName(root, path string) string {
	if name, err := filepath.Rel(root, path); err == nil && filepath.IsLocal(name) && name != "." {
		return filepath.ToSlash(name)
	}
	return filepath.Base(path)
}

// openFile returns a *spool.File for a regular file, which then needs no copying.
func (r *Reader) openFile(path string) (io.Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r.cleanups = append(r.cleanups, func() { _ = file.Close() })
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return file, err
	}
	return spool.NewFile(filepath.Base(path), file, info.Size()), nil
}
