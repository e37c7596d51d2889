package files

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"plat/cmd/plat/internal/terminal"
)

// notesName is the file in a zipped shapefile that lists what it could not hold.
const notesName = "WARNINGS.txt"

// partSuffix matches what follows the collection's name in the name of any other file there.
var partSuffix = regexp.MustCompile(`^\w*\.(shp|shx|dbf|prj|cpg)$`)

// UnpackShapefile saves the files of a collection's zipped shapefile under the name of output, a .shp.
// It returns the zip's notes.
func UnpackShapefile(out io.Writer, answer io.Reader, collection, output string) (notes string, err error) {
	packed, err := os.CreateTemp(filepath.Dir(output), filepath.Base(output)+".*.partial")
	if err != nil {
		return "", notWritten(output, err)
	}
	defer func() {
		_ = packed.Close()
		_ = os.Remove(packed.Name())
	}()
	body, done := terminal.WithProgress(answer, filepath.Base(output), -1)
	size, err := io.Copy(packed, body)
	done()
	if err != nil {
		return "", notWritten(output, err)
	}
	archive, err := zip.NewReader(packed, size)
	if err != nil {
		return "", notWritten(output, err)
	}
	for _, entry := range archive.File {
		if entry.Name == notesName {
			continue
		}
		suffix, isNamed := strings.CutPrefix(entry.Name, collection)
		if !isNamed || !partSuffix.MatchString(suffix) {
			return "", fmt.Errorf("the server sent %.100q, which is no part of the shapefile", entry.Name)
		}
		path := strings.TrimSuffix(output, filepath.Ext(output)) + suffix
		if err := savePart(entry, path); err != nil {
			return "", notWritten(path, err)
		}
		terminal.Say(out, "wrote %s (%d bytes)", path, entry.UncompressedSize64)
	}
	return notesIn(archive), nil
}

// savePart also removes the spatial indexes of a .shp that it replaces, which would hide the new shapes.
func savePart(entry *zip.File, path string) error {
	content, err := entry.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	if _, err := save(path, content); err != nil {
		return err
	}
	stem, isShapes := strings.CutSuffix(path, ".shp")
	if !isShapes {
		return nil
	}
	for _, extension := range []string{".qix", ".sbn", ".sbx"} {
		if err := os.Remove(stem + extension); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// ZippedNotes returns those of a zipped shapefile, or "" for any other file.
func ZippedNotes(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "" // To open a pipe would wait for a writer.
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return ""
	}
	defer func() { _ = archive.Close() }()
	return notesIn(&archive.Reader)
}

func notesIn(archive *zip.Reader) string {
	notes, _ := fs.ReadFile(archive, notesName)
	return string(notes)
}
