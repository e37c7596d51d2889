package format

import (
	"os"
	"path/filepath"

	"plat/internal/store/disk"
)

// The names within a data folder.
const (
	// VersionFile gives the folder's format.
	VersionFile = "FORMAT"
	// EngineFolder holds Badger's files and the journal, so that a restore replaces both at once.
	EngineFolder = "badger"
	// StagingFolder is a data folder that a restore fills, and whose engine's folder then takes the other's place.
	StagingFolder = "restoring"
	// FormerFolder is the engine's folder for the moment between those two renames.
	FormerFolder = "badger.replaced"
	// MembershipFile names the cluster that the folder is a node of, and LogFolder has its copy of that one's log.
	MembershipFile = "CLUSTER"
	LogFolder      = "nats"
)

// EnginePath returns where a folder's data is. If a restore was interrupted
// between its renames, that is the old data if there was any, and else the new.
func EnginePath(dir string) string {
	engine := filepath.Join(dir, EngineFolder)
	if disk.Exists(engine) {
		return engine
	}
	if former := filepath.Join(dir, FormerFolder); disk.Exists(former) {
		return former
	}
	staging := filepath.Join(dir, StagingFolder)
	staged := filepath.Join(staging, EngineFolder)
	versionWasMoved := disk.Exists(filepath.Join(dir, VersionFile)) && !disk.Exists(filepath.Join(staging, VersionFile))
	if versionWasMoved && disk.Exists(filepath.Join(staged, "MANIFEST")) {
		return staged
	}
	return engine
}

// FinishRestore puts the data that counts in its place, and deletes what it replaced, if a restore was interrupted.
func FinishRestore(dir string) error {
	engine := filepath.Join(dir, EngineFolder)
	if present := EnginePath(dir); present != engine {
		return disk.Rename(present, engine)
	}
	return os.RemoveAll(filepath.Join(dir, FormerFolder))
}
