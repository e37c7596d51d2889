package cluster

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/internal/store/disk"
	"plat/internal/store/format"
)

// membership is what a node's folder records of its cluster. The zero value is that of a folder in none.
type membership struct {
	Cluster string `json:"cluster"`
	// Peers is sorted, and empty for a node that keeps no log.
	Peers []string `json:"peers,omitempty"`
	// The folder joined with the changes up to Sequence, which stand for the log up to Place.
	Sequence uint64 `json:"sequence"`
	Place    uint64 `json:"place"`
}

func markOf(c *commit.Committer) layer.Mark {
	state := c.Acquire()
	defer state.Release()
	return state.Mark()
}

// placeAt returns how far a member's data has got in the log, or 0 if it has a change that came from no log.
func (m membership) placeAt(mark layer.Mark) uint64 {
	if mark.Sequence == m.Sequence {
		return m.Place
	}
	return mark.Place
}

func loadMembership(dir string) (m membership, err error) {
	path := filepath.Join(dir, format.MembershipFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return m, nil
	}
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(text, &m); err != nil {
		return m, fmt.Errorf("%s is damaged: %w; start the node on an empty folder, and it will catch up", path, err)
	}
	return m, nil
}

// IsMember reports whether a folder, whose data is at the mark, is a node's.
// It is one no longer once it has taken a write as a lone server.
func IsMember(dir string, mark layer.Mark) bool {
	m, err := loadMembership(dir)
	return err != nil || (m.Cluster != "" && m.placeAt(mark) != 0)
}

// readMembership first makes a folder that has gone its own way leave its cluster.
func readMembership(dir string, mark layer.Mark) (membership, error) {
	m, err := loadMembership(dir)
	if err != nil || m.Cluster == "" || m.placeAt(mark) != 0 {
		return m, err
	}
	return membership{}, Leave(dir)
}

func (m membership) write(dir string) error {
	text, _ := json.Marshal(m) // It has only text and integers.
	return disk.Replace(filepath.Join(dir, format.MembershipFile), append(text, '\n'))
}

// Leave removes a folder's copy of the log, and then its membership. Its data stays.
func Leave(dir string) error {
	if err := os.RemoveAll(filepath.Join(dir, format.LogFolder)); err != nil {
		return err
	}
	if err := os.RemoveAll(filepath.Join(dir, format.MembershipFile)); err != nil {
		return err
	}
	return disk.SyncFolder(dir)
}

// keptWith returns the peers for a membership.
func (c *Config) keptWith() []string {
	if !c.keepsLog() {
		return nil
	}
	return c.sortedPeers()
}

// checkPeers keeps a copy of the log from being taken to other keepers, among whom it would vote.
func (m membership) checkPeers(c *Config) error {
	if m.Peers == nil || slices.Equal(m.Peers, c.sortedPeers()) {
		return nil
	}
	return fmt.Errorf("the folder %s belongs to another cluster, whose --cluster-peers is %s. %s",
		c.Dir, strings.Join(m.Peers, ","), waysOut)
}

const waysOut = "Its data is unchanged. To join this cluster, name an empty folder with --data; " +
	"to start a new one with this data, run plat leave on the folder first"
