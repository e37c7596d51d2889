package atrest

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/store/disk"
)

// maxLogBytes is the size at which Append starts another log. Badger must fit each in a write buffer.
const maxLogBytes = 1 << 20

// Append commits a small transaction to a log, with plain writes; the caller then syncs
// the folder. After an error the view is unchanged.
func (v *View) Append(entries []Entry) error {
	version := v.version + 1
	for i := range entries {
		entries[i].Version = version
	}
	logs := slices.Clone(v.logs)
	var data []byte
	if n := len(logs); n == 0 || logs[n-1].end >= maxLogBytes || logs[n-1].newest != v.version {
		logs = append(logs, log{id: v.lastLog + 1, oldest: version})
		data = make([]byte, logHeaderBytes)
	}
	l := &logs[len(logs)-1]
	data = appendTransaction(data, entries, version)
	if err := disk.WriteTail(filepath.Join(v.dir, logName(l.id)), int64(l.end), data); err != nil {
		return err
	}
	l.newest = version
	l.end += len(data)
	v.logs = logs
	v.lastLog = max(v.lastLog, l.id)
	v.version = version

	v.mu.Lock()
	defer v.mu.Unlock()
	v.addLogged(entries)
	return nil
}

// LoggedKeys lists the keys that match and have a value in a log.
func (v *View) LoggedKeys(matches func(key []byte) bool) [][]byte {
	var keys [][]byte
	for i, e := range v.logged {
		newest := i == 0 || !slices.Equal(e.Key, v.logged[i-1].Key)
		if newest && !e.Deleted && matches(e.Key) {
			keys = append(keys, e.Key)
		}
	}
	return keys
}

// Tidy clears away what a crash left and Badger's Open would stumble on. It loses nothing that the view shows.
func (v *View) Tidy() error {
	if err := v.tidyManifest(); err != nil {
		return err
	}
	entries, err := os.ReadDir(v.dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if !v.isDisposable(entry.Name()) {
			continue
		}
		if err := os.Remove(filepath.Join(v.dir, entry.Name())); err != nil {
			return err
		}
	}
	// After a kill, the logs' last transactions may be only in the system's memory.
	for _, l := range v.logs {
		if err := disk.WriteTail(filepath.Join(v.dir, logName(l.id)), int64(l.end), nil); err != nil {
			return err
		}
	}
	return disk.SyncFolder(v.dir)
}

func (v *View) tidyManifest() error {
	if v.manifest.end > 0 {
		err := v.manifest.unlist(v.unborn)
		if err == nil {
			v.unborn = nil
		}
		return err
	}
	if err := os.Remove(v.manifest.path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// isDisposable is true of unlisted tables, of logs with no transaction, and of the files
// for Badger's value log and encryption. Plat uses neither, and Badger makes them anew.
func (v *View) isDisposable(name string) bool {
	if digits, isTable := strings.CutSuffix(name, ".sst"); isTable {
		id, err := strconv.ParseUint(digits, 10, 64)
		return err == nil && !v.manifest.listed[id]
	}
	if strings.HasSuffix(name, ".mem") {
		return !slices.ContainsFunc(v.logs, func(l log) bool { return logName(l.id) == name })
	}
	switch name {
	case "DISCARD", badger.KeyRegistryFileName, rewriteName:
		return true
	}
	return strings.HasSuffix(name, ".vlog")
}
