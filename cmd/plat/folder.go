package main

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"plat/api"
	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/usage"
	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/format"
)

const (
	defaultFolder    = "plat-data"
	maxUnzippedUsage = "the largest file to read, once unpacked"
)

// folder holds the flags for opening a data folder.
type folder struct {
	dir         string
	maxUnzipped usage.Size
	memory      memoryBudget
	// readOnly is set for a command that changes nothing, and so needs no free space.
	readOnly bool
	// cluster is nil unless the folder is to be served as a node.
	cluster *features.ClusterOptions
}

func (f *folder) addFlags(flags *pflag.FlagSet) {
	f.maxUnzipped = ingest.DefaultMaxBytes
	flags.StringVar(&f.dir, "data", defaultFolder, "the data `folder`")
	flags.Var(&f.maxUnzipped, "max-unzipped", maxUnzippedUsage)
	f.memory.addFlag(flags)
}

func (f *folder) open(log *slog.Logger) (*features.DB, error) {
	if err := f.memory.apply(); err != nil {
		return nil, err
	}
	if err := files.CheckFolderName("--data", f.dir); err != nil {
		return nil, err
	}
	warnOfOtherFiles(f.dir, log)
	options := features.Options{Memory: f.memory.forFeatures(), Logger: log, ReadOnly: f.readOnly, Cluster: f.cluster}
	db, err := features.Open(f.dir, options)
	return db, unusableFolder("--data", err)
}

// unusableFolder adds advice to an error that comes of a folder's path or permissions, and passes any other on.
func unusableFolder(flag string, err error) error {
	for _, kind := range []error{fs.ErrPermission, fs.ErrNotExist, syscall.ENOTDIR, syscall.EROFS} {
		if errors.Is(err, kind) && !errors.Is(err, fault.ErrDamaged) {
			return fmt.Errorf("%w; %s must name a folder that this user can make, or read and write", err, flag)
		}
	}
	return err
}

// localClient reaches an open database with none of a server's limits.
func (f *folder) localClient(db *features.DB) (_ *client.Client, done func(), err error) {
	server, err := api.New(db, api.Options{
		MaxUpload:    1 << 60,
		MaxUnzipped:  int64(f.maxUnzipped),
		QueryTimeout: -1,
		StallTimeout: -1,
		ShortLived:   true,
		ScratchDir:   f.scratchDir(),
		Logger:       slog.New(slog.DiscardHandler), // The command prints each error itself.
	})
	if err != nil {
		return nil, nil, err
	}
	c := client.InProcess(server)
	done = func() {
		c.Close()
		server.Close()
	}
	return c, done, nil
}

// scratchDir is the system's temporary folder for a command that only reads a folder on a full disk.
func (f *folder) scratchDir() string {
	if f.readOnly && disk.RoomToAdd(f.dir, 0, disk.MergeBytes) != nil {
		return ""
	}
	return f.dir
}

// isDataFolder is true of a damaged one too, so that opening it can say what is wrong.
func isDataFolder(dir string) bool {
	if _, err := os.Stat(filepath.Join(dir, format.VersionFile)); err == nil || errors.Is(err, fs.ErrPermission) {
		return true
	}
	entries, _ := os.ReadDir(filepath.Join(dir, format.EngineFolder)) // It need not exist.
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		kind := filepath.Ext(entry.Name())
		return kind == ".sst" || kind == ".mem"
	})
}

// warnOfOtherFiles speaks up before a data folder is started in a folder that has another use.
func warnOfOtherFiles(dir string, log *slog.Logger) {
	if isDataFolder(dir) {
		return
	}
	entries, _ := os.ReadDir(dir) // It need not exist.
	for _, entry := range entries {
		// A new volume or checkout has such names.
		if name := entry.Name(); name != "lost+found" && !strings.HasPrefix(name, ".") {
			log.Warn("the folder holds other files, and Plat is putting FORMAT and badger/ beside them; "+
				"--data should name a folder of its own", "data", dir, "file", name)
			return
		}
	}
}
