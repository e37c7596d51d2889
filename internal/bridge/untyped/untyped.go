// Package untyped carries functions from package index to package bridge, which imports it.
package untyped

// Package index sets these as it starts. Package bridge gives them their types.
var (
	NewLoader     any
	AppendEntries any
)
