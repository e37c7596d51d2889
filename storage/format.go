package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"plat/internal/fault"
	"plat/internal/store/format"
)

const formatLine = "plat data format %d\n"

// checkFormat marks a new folder, and refuses one that this release cannot read before anything touches it.
func checkFormat(dir string) error {
	text, err := os.ReadFile(filepath.Join(dir, format.VersionFile))
	if errors.Is(err, fs.ErrNotExist) {
		return markNew(dir)
	}
	if err != nil {
		return err
	}
	var version int
	if _, err := fmt.Sscanf(string(text), formatLine, &version); err != nil {
		return fault.New(ErrDamaged, "%s is not a Plat data folder: its %s file reads %.40q", dir, format.VersionFile, text)
	}
	return format.Check(dir, version)
}

func markNew(dir string) error {
	if _, err := os.Stat(filepath.Join(dir, format.EngineFolder)); err == nil {
		return fault.New(ErrDamaged, "%s has data but no %s file, so its format is unknown; restore a backup",
			dir, format.VersionFile)
	}
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	path := filepath.Join(dir, format.VersionFile)
	if err := writeSynced(path+".new", fmt.Appendf(nil, formatLine, format.Version)); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
