package kv

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/format"
	"plat/internal/store/kv/atrest"
	"plat/internal/store/witness"
)

const (
	formatLine = "plat data format %d\n"
	// firstWitnessedFormat is the first in which every writer keeps the witness files.
	firstWitnessedFormat = 2
)

// prepareFolder returns a folder's format, once it is sure to have an engine's folder.
// It starts a new one, and refuses one that this release cannot read before anything touches it.
func prepareFolder(dir string, opts Options, report func(problem string)) (int, error) {
	version, err := readFormat(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist) && !opts.ReadOnly:
		return format.Version, createFolder(dir)
	case errors.Is(err, ErrDamaged) && report != nil && disk.Exists(format.EnginePath(dir)):
		report(err.Error())
		return 1, nil
	case errors.Is(err, ErrDamaged):
		return 0, fault.Lost(dir, err)
	case err != nil:
		return 0, err
	}
	if !opts.ReadOnly {
		if err := format.FinishRestore(dir); err != nil {
			return 0, err
		}
	}
	if disk.Exists(format.EnginePath(dir)) {
		return version, nil
	}
	if version >= firstWitnessedFormat || opts.ReadOnly {
		return 0, fault.New(ErrDamaged, "%s has lost its folder %s; restore a backup", dir, format.EngineFolder)
	}
	// Format 1 made that folder last.
	return version, disk.MakeFolder(filepath.Join(dir, format.EngineFolder), 0o700)
}

// readFormat fails with [fs.ErrNotExist] if dir is no data folder yet.
func readFormat(dir string) (int, error) {
	text, err := os.ReadFile(filepath.Join(dir, format.VersionFile))
	if errors.Is(err, fs.ErrNotExist) && IsUsed(filepath.Join(dir, format.EngineFolder)) {
		return 0, fault.New(ErrDamaged, "it has data but no %s file, so its format is unknown", format.VersionFile)
	}
	if err != nil {
		return 0, err
	}
	var version int
	if _, err := fmt.Sscanf(string(text), formatLine, &version); err != nil {
		return 0, fault.New(ErrDamaged, "its %s file is not Plat's, and reads %.40q", format.VersionFile, text)
	}
	return version, format.Check(dir, version)
}

// IsUsed reports whether an engine's folder has more than createFolder puts there.
func IsUsed(engine string) bool {
	entries, _ := os.ReadDir(engine)
	return atrest.HasData(engine) || len(entries) > 1
}

// createFolder writes the version last, so that a folder which has one and lacks the rest is known to be damaged.
func createFolder(dir string) error {
	engine := filepath.Join(dir, format.EngineFolder)
	if err := disk.MakeFolder(dir, 0o750); err != nil {
		return err
	}
	if err := disk.MakeFolder(engine, 0o700); err != nil {
		return err
	}
	lock, err := disk.Lock(engine)
	if errors.Is(err, disk.ErrLocked) {
		return fmt.Errorf("%s: %w", dir, ErrInUse)
	}
	if err != nil {
		return err
	}
	defer func() { _ = lock.Close() }()
	if disk.Exists(filepath.Join(dir, format.VersionFile)) {
		return nil // Another process was first.
	}
	first := witness.At(filepath.Join(engine, witnessFile))
	defer first.Close()
	if err := first.Commit(witness.Marks{}); err != nil {
		return err
	}
	// An earlier attempt may have made the folders and not synced their names.
	for _, parent := range [...]string{filepath.Dir(filepath.Clean(dir)), dir} {
		if err := disk.SyncFolder(parent); err != nil && !errors.Is(err, fs.ErrPermission) {
			return err
		}
	}
	return writeFormat(dir)
}

// upgradeFormat keeps out the releases that would write to the folder and leave its witnesses behind.
// All that format 1 stores means the same in format 2.
func upgradeFormat(dir string, version int) error {
	if version == format.Version {
		return nil
	}
	return writeFormat(dir)
}

func writeFormat(dir string) error {
	return disk.Replace(filepath.Join(dir, format.VersionFile), fmt.Appendf(nil, formatLine, format.Version))
}
