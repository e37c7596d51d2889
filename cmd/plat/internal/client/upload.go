package client

import (
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"os"
	"path/filepath"
	"strings"

	"plat/ingest"
)

// Upload is the body that sends a path to a server.
type Upload struct {
	io.ReadCloser
	// Size is about how many bytes there are, or -1 for a pipe.
	Size int64
}

// OpenUpload sends a file as it is, and one that has several parts, or a folder, as a form. "-" is standard input.
func OpenUpload(path string) (*Upload, error) {
	if path == "-" {
		return &Upload{ReadCloser: io.NopCloser(os.Stdin), Size: -1}, nil
	}
	paths, err := ingest.Files(path)
	if err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("the folder holds no file with a map's extension, such as .geojson, .gpkg or .shp; " +
			"name the file itself")
	}
	upload := &Upload{}
	for _, each := range paths {
		info, err := os.Stat(each)
		if err != nil {
			return nil, err
		}
		upload.Size += info.Size()
		if !info.Mode().IsRegular() {
			upload.Size = -1
		}
	}
	if len(paths) == 1 && !strings.EqualFold(filepath.Ext(paths[0]), ".shp") {
		upload.ReadCloser, err = os.Open(paths[0])
		return upload, err
	}
	reader, writer := io.Pipe()
	go func() { writer.CloseWithError(writeForm(writer, path, paths)) }()
	upload.ReadCloser = reader
	return upload, nil
}

func writeForm(out io.Writer, root string, paths []string) error {
	form := multipart.NewWriter(out)
	for _, path := range paths {
		name, err := filepath.Rel(root, path)
		if err != nil || name == "." || !filepath.IsLocal(name) {
			name = filepath.Base(path)
		}
		part, err := form.CreateFormFile("file", filepath.ToSlash(name))
		if err != nil {
			return err
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(part, file)
		err = errors.Join(err, file.Close())
		if err != nil {
			return fmt.Errorf("reading %s: %w", path, err)
		}
	}
	return form.Close()
}
