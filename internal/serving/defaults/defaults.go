// Package defaults holds the limits that api.Options and the flags of plat serve both start from.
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
