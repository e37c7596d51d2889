// Package files checks the paths that a user names, and saves answers to them, whole or not at all.
package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"plat/cmd/plat/internal/spelling"
	"plat/cmd/plat/internal/terminal"
)

// Reason is an error of the file system without the call and the path, which may be a temporary one.
func Reason(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

// IsURL reports whether a web address was given for a path.
func IsURL(text string) bool {
	return strings.HasPrefix(text, "http://") || strings.HasPrefix(text, "https://")
}

// IsFolder is false for a path that cannot be looked at.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// CheckInput says why a file or folder cannot be read. It does not open a pipe, which would wait for a writer.
func CheckInput(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return missingInput(path)
	}
	if err == nil && (info.IsDir() || info.Mode().IsRegular()) {
		err = tryOpening(path)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be read: %w; check the path and its permissions", terminal.Shown(path),
			Reason(err))
	}
	return nil
}

func tryOpening(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return file.Close()
}

func missingInput(path string) error {
	cause := fmt.Sprintf("there is no file or folder %q", path)
	if IsURL(path) {
		return errors.New("a URL was given for a file, and Plat fetches none; download it first, as with curl -LO")
	}
	if _, err := strconv.ParseBool(path); err == nil && len(path) > 1 {
		return fmt.Errorf("%s; a flag that is a switch stands alone, or ends in =%s", cause, path)
	}
	dir, name := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(dir)) // It need not exist.
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if guess := spelling.Meant(name, names, nil); guess != "" {
		return fmt.Errorf("%s. Did you mean %s?", cause, terminal.Shown(dir+guess))
	}
	return fmt.Errorf("%s; check the path", cause)
}

// CheckOutput says why a file cannot be made, before the work of filling it is done.
func CheckOutput(path string) error {
	switch dir := filepath.Dir(path); {
	case path == "-":
		return nil
	case IsFolder(path):
		return fmt.Errorf("%s is a folder; name a file with -o", terminal.Shown(path))
	case !IsFolder(dir):
		return fmt.Errorf("there is no folder %q to write in; make it, or name another file with -o", dir)
	}
	return nil
}

// notWritten is the error for an output file that failed.
func notWritten(path string, err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%s was not written: %w; name a file in another folder with -o", terminal.Shown(path),
			Reason(err))
	}
	return fmt.Errorf("%s was not written: %w", terminal.Shown(path), Reason(err))
}

// CheckFolderName refuses the value of a flag if it cannot name a data folder, old or new.
func CheckFolderName(flag, dir string) error {
	info, err := os.Stat(dir)
	switch {
	case dir == "":
		return fmt.Errorf("%s is empty; it must name a folder", flag)
	case err != nil && IsURL(dir):
		return fmt.Errorf("%s is a URL; it must name a folder", flag)
	case err == nil && !info.IsDir():
		return fmt.Errorf("%s is a file; %s must name a folder, for Plat's own data", terminal.Shown(dir), flag)
	}
	return nil
}
