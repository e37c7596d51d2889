package features

// residentBytes is what a feature takes in memory: its index entry, its id, and its
// shares of the page table and of what tiles derive from the index.
const residentBytes = 64

// fitCache gives the page cache the memory that the indexes, unstored edits and running imports leave.
func (db *DB) fitCache() {
	left := db.memory - db.importing.Load()*int64(db.sortBudget)*3/2
	for _, c := range db.current.Load().collections {
		left -= int64(c.head.Features)*residentBytes + c.unstoredBytes
	}
	db.cache.SetLimit(max(left, db.memory/16))
}

// unstoredBudget is how much memory edits may hold before a checkpoint. It also bounds how
// long one takes, and the replay after a crash.
func (db *DB) unstoredBudget() int64 { return min(db.memory/8, 384<<20) }

// reserveForImport takes an import's buffers out of the page cache, until release is called.
func (db *DB) reserveForImport() (release func()) {
	db.importing.Add(1)
	db.fitCache()
	return func() {
		db.importing.Add(-1)
		db.fitCache()
	}
}

func unstoredBytes(collections map[string]*Collection) (bytes int64) {
	for _, c := range collections {
		bytes += c.unstoredBytes
	}
	return bytes
}
