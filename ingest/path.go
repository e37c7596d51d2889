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
	r.open = func() (chunk.Stream, error) {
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
			members[i] = member{name: memberName(path, each), open: func() (io.Reader, error) { return r.openFile(each) }}
		}
		return r.openBundle(members, 0)
	}
	return r
}

// Files lists the files that Open may read for a path: the file itself, a
// shapefile's parts, or the map files in a folder.
func Files(path string) (paths []string, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() && !isShapefilePart(path) {
		return []string{path}, nil
	}
	root, stem := path+string(filepath.Separator), ""
	if !info.IsDir() {
		root, stem = filepath.Dir(path)+string(filepath.Separator), stemOf(path)
	}
	err = filepath.WalkDir(root, func(each string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && stem != "" && each != root:
			return fs.SkipDir
		case entry.IsDir():
		case isShapefilePart(each) && (stem == "" || strings.EqualFold(stemOf(each), stem)),
			stem == "" && layerRanks[strings.ToLower(filepath.Ext(each))] > 0:
			paths = append(paths, each)
		}
		return nil
	})
	return paths, err
}

func stemOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func isShapefilePart(path string) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".shp", ".shx", ".dbf", ".prj", ".cpg", ".cst":
		return true
	}
	return false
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
	return &spool.File{Name: filepath.Base(path), SectionReader: io.NewSectionReader(file, 0, info.Size())}, nil
}
