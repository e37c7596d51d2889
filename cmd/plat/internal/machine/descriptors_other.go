//go:build !unix

package machine

import "math"

// descriptorLimit is out of reach: Windows gives a process millions of handles.
func descriptorLimit() int { return math.MaxInt32 }
