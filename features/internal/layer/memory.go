package layer

import (
	"sync"

	"plat/index"
	"plat/internal/store/page"
)

const (
	// featureBytes is what a feature takes in memory: its index entry, its id, and its
	// shares of the page table and of what tiles derive from the index.
	featureBytes = 64
	// Expansion is about how many times more memory than disk a page takes.
	Expansion = 4
)

// Memory is the account of one budget. The page cache gets whatever all else leaves.
type Memory struct {
	budget int64
	cache  page.Cache

	mu       sync.Mutex
	resident int64
	reserved int64
	indexes  int64
}

// NewMemory opens an account of that many bytes.
func NewMemory(budget int64) *Memory {
	m := &Memory{budget: budget}
	m.fitCache()
	return m
}

// Budget returns the size of the whole account.
func (m *Memory) Budget() int64 { return m.budget }

// SetResident records what the present layers hold: the sum of their [Layer.ResidentBytes].
func (m *Memory) SetResident(bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.resident = bytes
	m.fitCache()
}

// Reserve takes bytes out of the page cache until they are released.
func (m *Memory) Reserve(bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.reserved += bytes
	m.fitCache()
}

// Release gives back what was reserved.
func (m *Memory) Release(bytes int64) { m.Reserve(-bytes) }

// SetIndexes records what derived indexes hold.
func (m *Memory) SetIndexes(bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.indexes = bytes
	m.fitCache()
}

// RoomForIndexes returns the most that derived indexes may hold. The page cache keeps an eighth of the budget.
func (m *Memory) RoomForIndexes() int64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.budget - m.resident - m.reserved - m.budget/8
}

func (m *Memory) fitCache() {
	left := m.budget - m.resident - m.reserved - m.indexes
	m.cache.SetLimit(max(left, m.budget/16))
}

// Budget returns the size of the account that the layer draws on.
func (l *Layer) Budget() int64 { return l.backing.Memory.Budget() }

// ResidentBytes is about how much memory the layer holds outside the page cache.
func (l *Layer) ResidentBytes() int64 {
	return int64(l.head.Features)*(featureBytes+extraIndexBytes(l.head.Index)) + l.unstoredBytes
}

// extraIndexBytes is about how much more than the default a kind of index takes for a feature.
func extraIndexBytes(kind index.Kind) int64 {
	switch kind {
	case index.Hilbert, index.UB:
		return 0
	case index.KD, index.Quadtree:
		return 72
	case index.Grid:
		return 32
	}
	return 16
}

// UnstoredBytes is about how much memory the edits since the last checkpoint hold. It is 0 if there are none.
func (l *Layer) UnstoredBytes() int64 { return l.unstoredBytes }

// StoredBytes is the size of the layer's pages on disk.
func (l *Layer) StoredBytes() int {
	bytes := 0
	for ref := range l.pages.all {
		bytes += ref.bytes
	}
	return bytes
}
