// Package defaults holds the limits that the options of the Go packages and the flags of plat serve both start from.
package defaults

import "time"

// Each is the default of the field of api.Options that has its name.
const (
	MaxUpload    = 16 << 30
	MaxImports   = 2
	MaxJoins     = 4
	QueryTimeout = time.Minute
	StallTimeout = 30 * time.Second
)

// ClusterTrim is the least history, in bytes, at which a cluster trims its log.
const ClusterTrim = 64 << 20
