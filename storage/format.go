package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"plat/internal/fault"
)

// formatVersion covers everything in a data folder or a backup, the meaning
// that callers give to keys and values included. docs/format.md describes it.
const formatVersion = 1

const (
	formatFile   = "FORMAT"
	formatLine   = "plat data format %d\n"
	engineFolder = "badger"
)

var errNewer = errors.New("use a newer Plat")

// checkFormat marks a new folder, and refuses one that this release cannot read before anything touches it.
func checkFormat(dir string) error {
	path := filepath.Join(dir, formatFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(filepath.Join(dir, engineFolder)); err == nil {
			return fault.New(ErrDamaged, "%s has data but no %s file, so its format is unknown; restore a backup", dir, formatFile)
		}
		if err := os.MkdirAll(dir, 0o750); err != nil {
			return err
		}
		if err := writeSynced(path+".new", fmt.Appendf(nil, formatLine, formatVersion)); err != nil {
			return err
		}
		return os.Rename(path+".new", path)
	} else if err != nil {
		return err
	}
	var version int
	if _, err := fmt.Sscanf(string(text), formatLine, &version); err != nil {
		return fault.New(ErrDamaged, "%s is not a Plat data folder: its %s file reads %.40q", dir, formatFile, text)
	}
	return checkVersion(dir, version)
}

func checkVersion(what string, version int) error {
	if version < 1 {
		return fault.New(ErrDamaged, "%s has format %d, which no Plat has written", what, version)
	} else if version > formatVersion {
		return fault.Invalid("%s has format %d, and this Plat reads up to format %d; %w", what, version, formatVersion, errNewer)
	}
	return nil
}
