package features

import (
	"context"

	"plat/features/internal/query"
	"plat/index"
)

// Sieve tests the entries of [Collection.Index] against a filter. It is for one goroutine.
type Sieve struct {
	sieve *query.Sieve
}

// Sieve plans a CQL2 text filter for the entries whose boxes meet a box. It may build property indexes.
func (c *Collection) Sieve(ctx context.Context, filter string, within Box) (*Sieve, error) {
	s, err := query.NewSieve(ctx, c.layer, c.indexes, filter, query.Box(within))
	if err != nil {
		return nil, err
	}
	return &Sieve{sieve: s}, nil
}

// Passes reports whether an entry's feature passes. Where property indexes can tell, it reads no feature.
func (s *Sieve) Passes(e index.Entry) (bool, error) { return s.sieve.Passes(e) }

// Most is an upper bound on how many features pass, in the whole collection.
func (s *Sieve) Most() int { return s.sieve.Most() }

// Entries returns the entries that meet the box and pass. It reads each, and so is for when they are few.
func (s *Sieve) Entries() ([]index.Entry, error) { return s.sieve.Entries() }
