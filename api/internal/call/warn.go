package call

import (
	"fmt"

	"plat/features"
)

// Warn names a warning's kind in a header, and keeps it for an answer that has a place for all of it.
// It must come before the answer begins.
func (c *Call) Warn(w features.Warning) {
	c.Writer.Header().Add("Plat-Warning", w.Kind)
	c.warnings = append(c.warnings, w)
}

// WarnInDetail is Warn for an answer that may be a file, and so also puts the message in a header.
func (c *Call) WarnInDetail(w features.Warning) {
	c.Warn(w)
	c.Writer.Header().Add("Plat-Warning-Detail", fmt.Sprintf("%s (%d): %s", w.Kind, w.Count, w.Message))
}

// Warnings returns those so far.
func (c *Call) Warnings() []features.Warning { return c.warnings }
